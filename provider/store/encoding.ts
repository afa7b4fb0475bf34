import type { Name } from "../dns/name";
import { rdataBytes, toRdata, type RecordSet, type RecordType } from "../dns/record-set";
import { zoneSettingsSchema, type Zone } from "../model/governance";

const ZONE_FIELDS = ["name", "backend", ...Object.keys(zoneSettingsSchema.shape)];

/** The TTL, then each rdata in base64, with spaces between. */
export function encodeSet({ ttl, rdata }: RecordSet): string {
  return `${ttl} ${rdata.map((one) => rdataBytes(one).toString("base64")).join(" ")}`;
}

export function decodeSet(name: Name, type: RecordType, data: string): RecordSet {
  const fields = data.split(" ");
  const ttl = Number(fields.shift());
  return { name, type, ttl, rdata: fields.map((field) => toRdata(Buffer.from(field, "base64"))) };
}

/** Only a zone's own fields: a wider object passed as a `Zone` may carry its keys. */
export function encodeZone(zone: Zone): string {
  return JSON.stringify(zone, ZONE_FIELDS);
}
