import { keyTag } from "../dns/delegation";
import { type Rdata, rdataBytes, type RecordSet, type SetMap } from "../dns/record-set";

/** The records of a key set that stay when its owner gives it up: those of keys that sign, and any that it never held. */
export function signerKeysIn(set: RecordSet, held: RecordSet | undefined, live: SetMap): Rdata[] {
  const signatures = live.get({ name: set.name, type: "RRSIG" })?.rdata.map(rdataBytes);
  if (!signatures) return [];
  const signing = new Set(signatures.map((bytes) => `${bytes[2]} ${bytes.readUInt16BE(16)}`));
  const signs = (bytes: Buffer) =>
    signing.has(set.type === "CDS" ? `${bytes[2]} ${bytes.readUInt16BE(0)}` : `${bytes[3]} ${keyTag(bytes)}`);
  return set.rdata.filter((rdata) => !held?.rdata.includes(rdata) || signs(rdataBytes(rdata)));
}
