import type { Name } from "../dns/name";
import { type Rdata, rdataBytes, type RecordSet, type RecordType, toRdata } from "../dns/record-set";
import { type Zone, zoneSettingsSchema } from "../model/governance";

const ZONE_FIELDS = ["name", "backend", "mirrorOf", ...Object.keys(zoneSettingsSchema.shape)];

/** The TTL, then each rdata in base64, with spaces between. */
export function encodeSet({ ttl, rdata }: RecordSet): string {
  return `${ttl} ${rdata.map(toBase64).join(" ")}`;
}

export const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/** Most data are four bytes, for which making a Buffer costs more than the encoding. */
function toBase64(rdata: Rdata): string {
  if (rdata.length !== 4) return rdataBytes(rdata).toString("base64");
  const [head, last] = [
    (rdata.charCodeAt(0) << 16) | (rdata.charCodeAt(1) << 8) | rdata.charCodeAt(2),
    rdata.charCodeAt(3),
  ];
  const digit = (bits: number) => BASE64.charAt(bits & 63);
  return `${digit(head >> 18)}${digit(head >> 12)}${digit(head >> 6)}${digit(head)}${digit(last >> 2)}${digit(last << 4)}==`;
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
