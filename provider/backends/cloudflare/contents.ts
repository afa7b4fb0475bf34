import { AUTO_TTL, Listing, type Name, parseName, type RecordSet, type SetRef } from "../kit";
import { describeSet, setFromText, withOptions } from "../kit";
import { TYPES } from "./abilities";
import type { DnsRecord } from "./records";
import { fromValue } from "./spelling";
import { nameServersOf, type Zone } from "./zones";

/** The API's TTL for "automatic". */
export const AUTOMATIC = 1;

/** By the key in a record's `meta`. */
const MANAGERS = {
  origin_worker_id: "belongs to a Worker",
  r2_bucket: "belongs to an R2 bucket",
  email_routing: "belongs to Email Routing",
  managed_by_apps: "belongs to an app",
  managed_by_argo_tunnel: "belongs to a tunnel",
  read_only: "is read-only",
};

/** A zone's records as they were listed, by set. */
export class Contents {
  readonly #sets = new Map<string, { ref: SetRef; records: DnsRecord[] }>();

  constructor(
    readonly zone: Zone,
    records: readonly DnsRecord[],
  ) {
    for (const record of records) {
      const ref = { name: ownerOf(record), type: record.type };
      const set = this.#sets.get(describeSet(ref)) ?? { ref, records: [] };
      set.records.push(record);
      this.#sets.set(describeSet(ref), set);
    }
  }

  recordsOf(set: SetRef): readonly DnsRecord[] {
    return this.#sets.get(describeSet(set))?.records ?? [];
  }

  listing(apex: Name): Listing {
    const listing = new Listing(apexSets(apex, this.zone));
    for (const { ref, records } of this.#sets.values()) {
      // Cloudflare serves these only with multi-provider DNS, which the listing does not show.
      if (ref.name === apex && ref.type === "NS") continue;
      const reason = records.map(whyUnmanaged).find(Boolean);
      if (reason)
        listing.setApart(ref, reason, "change it in Cloudflare's dashboard, and list it under ignore");
      else listing.add(ref, () => toSet(ref, records));
    }
    return listing;
  }
}

/** The API's names are plain text, in which a zone file's syntax means nothing. */
function ownerOf({ name }: DnsRecord): Name {
  const escape = (char: string) => `\\${String(char.charCodeAt(0)).padStart(3, "0")}`;
  return parseName(name.replace(/[^\w.*/\\\u0080-\uffff-]/g, escape));
}

function whyUnmanaged({ type, meta, locked }: DnsRecord): string | undefined {
  const [, reason] = Object.entries(MANAGERS).find(([key]) => meta?.[key]) ?? [];
  if (reason ?? locked) return `has a record that ${reason ?? "is locked"}`;
  return TYPES.includes(type) ? undefined : "is of a type that Cloudflare no longer takes";
}

function toSet(ref: SetRef, records: readonly DnsRecord[]): RecordSet {
  const isAuto = ({ proxied, ttl }: DnsRecord) => proxied === true || ttl === AUTOMATIC;
  const ttls = records.map((record) => (isAuto(record) ? AUTO_TTL : record.ttl));
  const values = records.map((record) =>
    withOptions(fromValue(ref.type, record), {
      proxied: record.proxied || undefined,
      autoTtl: isAuto(record) || undefined,
    }),
  );
  const [ttl, otherTtl] = [Math.min(...ttls), Math.max(...ttls)];
  return { ...ref, ttl, rdata: [...new Set(values)].sort(), ...(otherTtl !== ttl && { otherTtl }) };
}

/** The listing has neither. These have the zone's own servers, and Cloudflare's defaults for the rest. */
function apexSets(name: Name, zone: Zone): RecordSet[] {
  const servers = nameServersOf(zone);
  const soa = `${servers[0] ?? "."} dns.cloudflare.com. 1 10000 2400 604800 1800`;
  return [
    { name, type: "SOA", ttl: 3600, values: [soa] },
    { name, type: "NS", ttl: 86_400, values: servers },
  ].flatMap((set) => (set.values.length > 0 ? setFromText(set) : []));
}
