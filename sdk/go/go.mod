module pulumi-dnsform/sdk/go

go 1.25.9

require github.com/pulumi/pulumi/sdk/v3 v3.246.0
