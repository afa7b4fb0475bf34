import type { Name } from "./name";
import type { SetRef } from "./record-set";

const KEY_TYPES = ["DNSKEY", "CDNSKEY", "CDS"];

/** The sets that a zone's signer may share with the keys of another. */
export function isKeySet({ name, type }: SetRef, zone: Name): boolean {
  return name === zone && KEY_TYPES.includes(type);
}
