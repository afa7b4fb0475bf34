import type { Name } from "../../dns/name";
import type { SetRef } from "../../dns/record-set";

export interface SetAddress extends SetRef {
  readonly zoneId: string;
}

/** It spells out where the set is, so a set that the API has never touched has one too. */
export function recordSetId(zoneId: string, { name, type }: SetRef): string {
  return Buffer.from(`${zoneId} ${type} ${name}`).toString("base64url");
}

export function parseRecordSetId(id: string): SetAddress | undefined {
  const [, zoneId, type, name] =
    /^([!-~]+) ([!-~]+) ([!-~]+)$/.exec(Buffer.from(id, "base64url").toString()) ?? [];
  const address = zoneId && type && name ? { zoneId, type, name: name as Name } : undefined;
  return address && recordSetId(address.zoneId, address) === id ? address : undefined;
}
