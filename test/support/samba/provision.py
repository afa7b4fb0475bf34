"""Makes a domain in the folder argv[1], with three users and the empty zones that follow their password."""
import logging
import sys

import samba
from samba.auth import system_session
from samba.dcerpc import security
from samba.dsdb import DS_DOMAIN_FUNCTION_2008_R2
from samba.ndr import ndr_pack
from samba.param import LoadParm
from samba.provision import provision, sambadns

folder, password, *zones = sys.argv[1:]
settings = LoadParm()
settings.load(f"{folder}/smb.conf")
domain = provision(
    logging.getLogger(),
    system_session(),
    smbconf=f"{folder}/smb.conf",
    targetdir=folder,
    lp=settings,
    realm="AD.TEST",
    domain="AD",
    hostname="dc1",
    hostip="127.0.0.2",  # 127.0.0.1 would get no records.
    serverrole="dc",
    dns_backend="SAMBA_INTERNAL",
    dom_for_fun_level=DS_DOMAIN_FUNCTION_2008_R2,
    useeadb=True,
    # The user namespace has no other user or group.
    nobody="root",
    users="root",
)
directory = domain.samdb
for user in ("deploy", "member", "leaver"):
    directory.newuser(user, password)
directory.add_remove_group_members("Domain Admins", ["deploy"])

samba.enable_net_export_keytab()
from samba.net import Net

Net(None, settings).export_keytab(keytab=f"{folder}/deploy.keytab", principal="deploy@AD.TEST")


def add_node(zone, label, *records):
    place = f"DC={label},DC={zone},CN=MicrosoftDNS,DC=DomainDnsZones,{directory.domain_dn()}"
    directory.add({"dn": place, "objectClass": "dnsNode", "dnsRecord": [ndr_pack(r) for r in records]})


sid = security.dom_sid(directory.get_domain_sid())
admins = sambadns.get_dnsadmins_sid(directory, str(directory.domain_dn()))
directory.transaction_start()
for zone in zones:
    sambadns.add_domain_record(directory, str(directory.domain_dn()), "DC=DomainDnsZones", zone, sid, admins)
    soa = sambadns.SOARecord("dc1.ad.test", f"hostmaster.{zone}")
    add_node(zone, "@", soa, sambadns.NSRecord(f"ns1.{zone}", ttl=3600))
    add_node(zone, "ns1", sambadns.ARecord("192.0.2.53", ttl=3600))
directory.transaction_commit()
