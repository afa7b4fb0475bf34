"""Prints what octoDNS reads from a zone. Arguments: the API's URL, a token, the zone."""

import json
import sys

from octodns.zone import Zone
from octodns_cloudflare import CloudflareProvider

url, token, name = sys.argv[1:]
zone = Zone(name, [])
CloudflareProvider("cf", token=token, api_url=url, pagerules=False, records_per_page=5).populate(zone)
sets = {
    f"{record.name} {record._type}": {
        "values": [value.rdata_text for value in getattr(record, "values", None) or [record.value]],
        **record.octodns.get("cloudflare", {}),
    }
    for record in zone.records
}
print(json.dumps(sets))
