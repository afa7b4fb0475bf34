@node "%~dp0pulumi-resource-dnsform" %*
