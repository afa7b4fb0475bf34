import { createHash } from "node:crypto";
import { UserError } from "../base/problems";
import { DnsClient } from "./client";
import { lookUp, LOOKUP_TIMEOUT_MS, setsIn } from "./lookup";
import { isAnswer } from "./message";
import { type Name, parentOf } from "./name";
import { formatRdata, targetsOf } from "./rdata";
import { type Rdata, rdataBytes, type RecordSet } from "./record-set";
import type { ServerAddress } from "./server-address";
import { WireWriter } from "./wire";

const DIGESTS: Record<number, string> = { 1: "sha1", 2: "sha256", 4: "sha384" };
const RSA_MD5 = 1;

export interface Delegation {
  readonly servers: readonly Name[];
  readonly ds: readonly Rdata[];
}

export async function addressesOf(host: Name, resolver: ServerAddress): Promise<string[]> {
  const sets = await Promise.all(["A", "AAAA"].map((type) => lookUp({ name: host, type }, resolver)));
  return sets.flatMap((set) => set?.rdata.map((rdata) => formatRdata(set.type, rdata)) ?? []);
}

/** The name servers of the nearest zone above. The walk ends at the root, which has none above it. */
export async function parentServers(zone: Name, resolver: ServerAddress): Promise<Name[]> {
  for (let name = parentOf(zone); name; name = parentOf(name)) {
    const set = await lookUp({ name, type: "NS" }, resolver);
    if (set?.name === name) return targetsOf(set);
  }
  return [];
}

/** What one of the parent's servers says of the zone. */
export async function delegationAt(server: ServerAddress, zone: Name): Promise<Delegation> {
  const client = new DnsClient(server, undefined, LOOKUP_TIMEOUT_MS);
  const ask = async (type: string): Promise<RecordSet | undefined> => {
    const question = { name: zone, type };
    const reply = await client.query(question);
    if (isAnswer(reply)) return setsIn(reply, [...reply.answers, ...reply.authorities]).get(question);
    throw new UserError({
      code: "LookupFailed",
      message: `${client.server} answered ${reply.rcode} for ${zone} ${type}`,
    });
  };
  const [ns, ds] = await Promise.all([ask("NS"), ask("DS")]).finally(() => client.close());
  return { servers: ns ? targetsOf(ns) : [], ds: ds?.rdata ?? [] };
}

/** Whether a DS stands for this key (RFC 4034 section 5.1.4). Of an unknown digest, the tag and algorithm must do. */
export function matchesKey(zone: Name, ds: Rdata, dnskey: Rdata): boolean {
  const [record, key] = [rdataBytes(ds), rdataBytes(dnskey)];
  if (record.length < 5 || key.length < 7 || record.readUInt16BE(0) !== keyTag(key) || record[2] !== key[3])
    return false;
  const algorithm = DIGESTS[record.readUInt8(3)];
  const owner = new WireWriter();
  owner.name(zone, false);
  return (
    !algorithm || createHash(algorithm).update(owner.finish()).update(key).digest().equals(record.subarray(4))
  );
}

/** RFC 4034 appendix B. */
export function keyTag(key: Buffer): number {
  if (key[3] === RSA_MD5) return key.readUInt16BE(key.length - 3);
  const sum = key.reduce((total, byte, index) => total + (index % 2 === 0 ? byte << 8 : byte), 0);
  return (sum + (sum >>> 16)) & 0xffff;
}
