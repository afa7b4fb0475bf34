groups:
  netops: { admins: [alice], members: [carol] }
  web: { email: web@example.test, description: The site, admins: [bob] }

zones:
  example.test:
    email: netops@example.test
    adminGroup: netops
    shared: true
    ignore: [{ name: freed }]
    acl:
      - { user: bob, accessLevel: Write }
      - { group: web, accessLevel: Delete, recordMask: "www.*", recordTypes: [A, AAAA] }
    records:
      "@": { NS: ns1, MX: 10 mail }
      ns1: { A: 192.0.2.53 }
      www: { A: { ttl: 60, values: [192.0.2.1, 192.0.2.2] } }
      api: { CNAME: www }
      mail: { A: { values: 192.0.2.25, ownerGroup: web } }
      café: { TXT: '"a=1" "b=\"2\""' }
      opaque: { TYPE65280: '\# 2 beef' }
      adopted: { A: 192.0.2.70 }
      taken: { A: 192.0.2.72 }
  new.test:
    records:
      "@": { NS: ns1.example.test }
