name: dnsform-yaml
description: A zone in Pulumi YAML
runtime: yaml
packages:
  dnsform: ../../plugin

resources:
  zone:
    type: dnsform:Zone
    properties:
      name: example.test
  www:
    type: dnsform:RecordSet
    properties:
      zone: ${zone.name}
      name: www
      type: A
      ttl: 5m
      values: [192.0.2.1, 192.0.2.2]
  docs:
    type: dnsform:RecordSet
    properties:
      zone: ${zone.name}
      name: docs
      type: CNAME
      values:
        - ${www.fqdn}

outputs:
  website: ${www.fqdn}
