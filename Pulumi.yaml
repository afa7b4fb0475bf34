name: dnsform-quick-start
description: The quick-start example, on zone files in ./zones
runtime: nodejs
main: examples/quick-start/index.ts
plugins:
  providers:
    - name: dnsform
      path: ./plugin
