// DNS as code for Pulumi and the command line, with VinylDNS's governance built in
package dnsform
