resources:
  dns:
    type: pulumi:providers:dnsform
    properties:
      backends:
        files: { type: zonefile, directory: zones }
  web:
    type: dnsform:index:Group
    options: { provider: "${dns}" }
    properties:
      name: web
      email: web@example.test
      description: The site
      admins: [bob]
      members: [alice]
  zone:
    type: dnsform:index:Zone
    options: { provider: "${dns}" }
    properties:
      name: example.test
      email: web@example.test
      adminGroup: ${web.name}
      shared: true
  rule:
    type: dnsform:index:AclRule
    options: { provider: "${dns}" }
    properties:
      zone: ${zone.name}
      user: carol
      accessLevel: Write
      recordMask: www.*
      recordTypes: [A, AAAA]
      description: The site
  www:
    type: dnsform:index:RecordSet
    options: { provider: "${dns}" }
    properties:
      zone: ${zone.name}
      name: www
      type: A
      ttl: 5m
      values: [192.0.2.1, 192.0.2.2]
      ownerGroup: ${web.name}
  records:
    type: dnsform:index:ZoneRecords
    options: { provider: "${dns}" }
    properties:
      zone: ${zone.name}
      ignore: [{ name: _acme-challenge*, types: [TXT] }]
      records:
        - { name: "@", type: MX, values: [10 mail] }
        - { name: mail, type: A, ttl: 60, values: [192.0.2.25] }
        - { name: old, type: TXT, values: [going] }
  own:
    type: dnsform:index:Zone
    options: { provider: "${dns}" }
    properties:
      name: own.test
      connection:
        server: 127.53.0.2:15353
        key: { name: own, secret: "dGhyb3dhd2F5IHRlc3Qga2V5OiBvd24uLi4uLi4uLi4u" }
  token:
    type: dnsform:index:RecordSet
    options: { provider: "${dns}" }
    properties:
      zone: ${own.name}
      name: token
      type: TXT
      values: [{ fn::secret: first token }]
