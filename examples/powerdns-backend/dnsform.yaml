backends:
  pdns:
    type: module
    module: ./powerdns.mjs
    settings:
      url: http://127.0.0.1:8081
      apiKey: { env: PDNS_API_KEY }
      nameServers: [ns1.example.net, ns2.example.net]

zones:
  example.test:
    create: true
    records:
      www: { A: 192.0.2.1 }
