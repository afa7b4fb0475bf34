terraform {
  required_providers {
    dnsform = { source = "terraform.local/dnsform/dnsform" }
  }
}

variable "backend" {
  description = "Where the zone lives, as in a manifest."
  type        = any
  default     = { type = "zonefile", directory = "zones" }
}

provider "dnsform" {
  backends = { main = var.backend }
}

locals {
  hosts = { web1 = "192.0.2.11", web2 = "192.0.2.12" }
}

resource "dnsform_group" "web" {
  name   = "web"
  admins = ["web-ci"]
}

resource "dnsform_zone" "main" {
  name = "example.test"
}

# Passing the names as attributes makes Terraform create and destroy these in order.
resource "dnsform_acl_rule" "web" {
  zone         = dnsform_zone.main.name
  group        = dnsform_group.web.name
  access_level = "Write"
  record_mask  = "web.*"
}

resource "dnsform_record_set" "www" {
  zone   = dnsform_zone.main.name
  name   = "www"
  type   = "A"
  ttl    = "5m"
  values = values(local.hosts)
}

resource "dnsform_zone_records" "hosts" {
  zone    = dnsform_zone.main.name
  records = [for name, address in local.hosts : { name = name, type = "A", values = [address] }]
}

output "www" {
  value = dnsform_record_set.www.fqdn
}
