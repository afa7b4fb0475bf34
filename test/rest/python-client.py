"""Drives a dnsform server with VinylDNS's own client. Usage: python-client.py DNS_SERVER KEY_NAME KEY"""

import os
import sys
import time

from vinyldns.batch_change import AddRecord, BatchChangeRequest, DeleteRecordSet
from vinyldns.client import ForbiddenError, VinylDNSClient
from vinyldns.membership import Group, User
from vinyldns.record import AData, RecordSet, RecordType, TXTData
from vinyldns.zone import AccessLevel, ACLRule, Zone, ZoneConnection

server, key_name, key = sys.argv[1:]
admin = VinylDNSClient.from_env()
guest = VinylDNSClient(os.environ["VINYLDNS_API_URL"], os.environ["GUEST_ACCESS_KEY"], os.environ["GUEST_SECRET_KEY"])


def poll(read, done):
    deadline = time.time() + 30
    while not done(result := read()):
        assert time.time() < deadline, result
        time.sleep(0.02)
    return result


def completed(client, change):
    ids = (change.zone.id, change.record_set.id, change.id)
    result = poll(lambda: client.get_record_set_change(*ids), lambda found: found and found.status != "Pending")
    assert result.status == "Complete", result.system_message
    return result.record_set


me = User(admin.get_user("admin").id)
group = admin.create_group(Group("ops", "ops@example.test", members=[me], admins=[me]))
group.description = "The operators"
assert admin.update_group(group).description == "The operators"
assert [found.name for found in admin.list_all_my_groups().groups] == ["ops"]
assert len(admin.list_group_changes(group.id).changes) == 2
assert [member.user_name for member in admin.list_members_group(group.id).members] == ["admin"]

connection = ZoneConnection("python.test.", key_name, key, server)
zone = admin.connect_zone(Zone("python.test.", "ops@example.test", group.id, connection=connection)).zone
poll(lambda: admin.get_zone(zone.id), lambda found: found and found.status == "Active")
assert admin.get_zone_by_name("python.test.").connection.key != key
assert [found.id for found in admin.list_zones().zones] == [zone.id]

www = completed(admin, admin.create_record_set(RecordSet(zone.id, "www", RecordType.A, 60, records=[AData("192.0.2.1")])))
www.records = [AData("192.0.2.2")]
completed(admin, admin.update_record_set(www))
old = completed(admin, admin.create_record_set(RecordSet(zone.id, "old", RecordType.A, 60, records=[AData("192.0.2.3")])))
completed(admin, admin.delete_record_set(zone.id, old.id))
assert [found.name for found in admin.list_record_sets(zone.id, record_name_filter="w*").record_sets] == ["www"]

note = RecordSet(zone.id, "note", RecordType.TXT, 60, records=[TXTData("by a guest")])
rule = ACLRule(AccessLevel.Write, user_id=guest.get_user("guest").id, record_mask="note", record_types=[RecordType.TXT])
admin.add_zone_acl_rule(zone.id, rule)
note = completed(guest, guest.create_record_set(note))
admin.delete_zone_acl_rule(zone.id, rule)
try:
    guest.update_record_set(note)
    raise AssertionError("the guest still has access")
except ForbiddenError:
    pass

changes = [DeleteRecordSet("www.python.test.", RecordType.A), AddRecord("www.python.test.", RecordType.A, 90, AData("192.0.2.4"))]
batch = admin.create_batch_change(BatchChangeRequest(changes, "Move www"))
assert poll(lambda: admin.get_batch_change(batch.id), lambda found: found.status != "PendingProcessing").status == "Complete"
assert [found.id for found in admin.list_batch_change_summaries().batch_changes] == [batch.id]
assert len(admin.list_record_set_changes(zone.id).record_set_changes) >= 6

admin.abandon_zone(zone.id)
poll(lambda: admin.get_zone(zone.id), lambda found: found is None)
assert admin.delete_group(group.id).name == "ops"
