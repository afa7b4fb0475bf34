# `npm run demo` serves a copy of this folder.
owner: platform

backends:
  files: { type: zonefile, directory: live }

policy:
  connectZones: { groups: [netops] }
  protectedNames: ['ns\d\.example\.com\.']
  reviewNames: ['pay\.example\.com\.']
  syncDelay: 0

groups:
  netops: { email: netops@example.com, description: Runs the name servers, admins: [admin] }
  web:
    { email: web@example.com, description: The public site and the shop, admins: [web-dev], members: [admin] }
  data: { email: data@example.com, description: Databases and queues, admins: [data-dev] }

zones:
  example.com:
    email: netops@example.com
    adminGroup: netops
    acl:
      - { group: web, accessLevel: Write, recordTypes: [A, AAAA, CNAME], description: Hosts for the site }
      - { group: web, accessLevel: Read }
    records:
      "@":
        MX: [10 mail, 20 mail.example.net.]
        TXT: v=spf1 mx -all
        CAA: 0 issue "ca.example.net"
      _dmarc: { TXT: "v=DMARC1; p=reject" }
      mail: { A: 192.0.2.25 }
  apps.example.com: { email: netops@example.com, adminGroup: netops, shared: true }
  2.0.192.in-addr.arpa: { email: netops@example.com, adminGroup: netops, shared: true }
  data.example.net: { email: data@example.com, adminGroup: data }
