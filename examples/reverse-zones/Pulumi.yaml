name: dnsform-reverse-zones
description: PTR records for IPv4, a classless delegation and IPv6
runtime:
  name: nodejs
  options: { tsconfig: ../tsconfig.json }
main: index.ts
plugins:
  providers:
    - name: dnsform
      path: ../../plugin
