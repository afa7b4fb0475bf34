import { CLASS, type OutgoingRecord, type Request } from "./message";
import type { Name } from "./name";
import type { Rdata, RecordSet, SetRef } from "./record-set";
import { toWire } from "./types/value-options";

// The forms of RFC 2136: prerequisites (section 2.4), then updates (section 2.5).

export function updateRequest(
  zone: Name,
  prerequisites: readonly OutgoingRecord[],
  updates: readonly OutgoingRecord[] = [],
): Request {
  return { opcode: "UPDATE", question: { name: zone, type: "SOA" }, prerequisites, updates };
}

export function isFailedPrerequisite(rcode: string): boolean {
  return ["NXRRSET", "YXRRSET", "NXDOMAIN", "YXDOMAIN"].includes(rcode);
}

/** The set holds these records and no others. Its TTL is not compared. */
export function requireSet(set: RecordSet): OutgoingRecord[] {
  return set.rdata.map((rdata) => record(set, CLASS.IN, 0, rdata));
}

export function requireNoSet(ref: SetRef): OutgoingRecord {
  return record(ref, CLASS.NONE);
}

export function requireNoName(name: Name): OutgoingRecord {
  return record({ name, type: "ANY" }, CLASS.NONE);
}

export function addRecords(set: RecordSet): OutgoingRecord[] {
  return set.rdata.map((rdata) => record(set, CLASS.IN, set.ttl, rdata));
}

export function deleteRecord(ref: SetRef, rdata: Rdata): OutgoingRecord {
  return record(ref, CLASS.NONE, 0, rdata);
}

export function deleteSet(ref: SetRef): OutgoingRecord {
  return record(ref, CLASS.ANY);
}

export function deleteName(name: Name): OutgoingRecord {
  return record({ name, type: "ANY" }, CLASS.ANY);
}

function record({ name, type }: SetRef, recordClass: number, ttl = 0, rdata?: Rdata): OutgoingRecord {
  return { name, type, class: recordClass, ttl, data: rdata ? toWire(rdata) : "" };
}
