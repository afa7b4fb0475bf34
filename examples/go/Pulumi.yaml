name: dnsform-go
description: A zone in Go
runtime: go
plugins:
  providers:
    - name: dnsform
      path: ../../plugin
