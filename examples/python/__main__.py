import pulumi
import pulumi_dnsform as dnsform

# After `pulumi config set server HOST:PORT`, it writes to that server, with the key in DNS_KEY.
server = pulumi.Config().get("server")
if server:
    key = dnsform.KeyArgs(name="deploy", secret=dnsform.SecretSourceArgs(env="DNS_KEY"))
    backend = dnsform.BackendArgs(type=dnsform.BackendType.RFC2136, server=server, key=key)
else:
    backend = dnsform.BackendArgs(type=dnsform.BackendType.ZONEFILE, directory="zones")

provider = dnsform.Provider("dns", backends={"main": backend}, policy={"min_ttl": 60})
opts = pulumi.ResourceOptions(provider=provider)

zone = dnsform.Zone("zone", name="example.test", opts=opts)

www = dnsform.RecordSet(
    "www", zone=zone.name, name="www", type="A", ttl="5m", values=["192.0.2.1", "192.0.2.2"], opts=opts
)

rest = dnsform.ZoneRecords(
    "rest",
    zone=zone.name,
    records=[
        {"name": "docs", "type": "CNAME", "values": [www.fqdn]},
        {"name": "@", "type": "TXT", "ttl": 600, "values": ["v=spf1 -all"]},
    ],
    opts=opts,
)

live = dnsform.get_record_sets_output(
    zone=zone.name, name=www.name, type="A", opts=pulumi.InvokeOptions(provider=provider)
)

pulumi.export("website", www.fqdn)
pulumi.export("addresses", live.record_sets.apply(lambda sets: sets[0].values))
pulumi.export("alias", rest.records[0].apply(lambda first: first.values))
