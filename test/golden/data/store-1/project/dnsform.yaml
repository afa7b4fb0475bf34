owner: golden
defaultBackend: files
backends:
  files: { type: zonefile, directory: zones }
  bind:
    type: rfc2136
    server: 127.53.0.1:15353
    key: { name: manifest, secret: "dGhyb3dhd2F5IHRlc3Qga2V5OiBtYW5pZmVzdC4uLi4u" }

policy:
  protectedNames: ['vault\.example\.test\.']
  reviewNames: ['review.*']
  syncDelay: 0

groups:
  netops: { email: netops@example.test, description: Runs the zones, admins: [alice] }
  web: { email: web@example.test, admins: [bob], members: [alice] }

zones:
  example.test:
    email: netops@example.test
    adminGroup: netops
    shared: true
    acl:
      - { group: web, accessLevel: Write, recordMask: "www.*", recordTypes: [A, AAAA], description: The site }
      - { user: carol, accessLevel: NoAccess, recordMask: "*mail*" }
      - { accessLevel: Read }
    records:
      "@": { NS: ns1, MX: 10 mail, TXT: v=spf1 mx -all }
      ns1: { A: 192.0.2.53 }
      mail: { A: 192.0.2.25 }
      www: { A: { ttl: 60, values: [192.0.2.1, 192.0.2.2], ownerGroup: web }, AAAA: "2001:db8::1" }
      café: { TXT: '"a=1" "b=\"2\""' }
      opaque: { TYPE65280: '\# 2 beef' }
      _sip._tcp: { SRV: 0 5 5060 mail }
  2.0.192.in-addr.arpa:
    backend: bind
    adminGroup: netops
    acl:
      - { group: web, accessLevel: Delete, recordMask: 192.0.2.0/28, recordTypes: [PTR] }
    records:
      "1": { PTR: www.example.test }
