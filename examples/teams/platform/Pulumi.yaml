name: dnsform-platform
description: Groups, a zone and its ACL, run by the operator
runtime:
  name: nodejs
  options: { tsconfig: ../../tsconfig.json }
main: index.ts
plugins:
  providers:
    - name: dnsform
      path: ../../../plugin
config:
  # Both stacks use one store, which holds the rules, and one backend.
  dnsform:store: ../.dnsform/store.db
  dnsform:backends:
    value:
      main: { type: zonefile, directory: ../zones }
