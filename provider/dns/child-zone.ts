import type { DnsClient } from "./client";
import { isWithin, type Name, parentOf } from "./name";

/** A server that holds a zone below this one answers from that, whatever the parent has there. Gives its name. */
export async function childZoneAt(client: DnsClient, zone: Name, name: Name): Promise<Name | undefined> {
  if (name === zone) return undefined;
  const { authoritative, answers, authorities } = await client.query({ name, type: "SOA" });
  // The SOA that comes with an alias is that of its target.
  if (answers.some(({ type }) => type === "CNAME")) return childZoneAt(client, zone, parentOf(name) ?? zone);
  const soa = [...answers, ...authorities].find(({ type }) => type === "SOA");
  return authoritative && soa && isWithin(name, soa.name) && !isWithin(zone, soa.name) ? soa.name : undefined;
}
