import { type Rdata, rdataBytes } from "../record-set";
import { malformed } from "../wire";
import type { Codec } from "./codec";
import { domainName } from "./names";
import { integerOctets, period, u32 } from "./numbers";

/** The serial and the four timers end the data. */
const NUMBERS_BYTES = 20;

export const SOA: Codec = {
  example: "ns1.example.com. hostmaster.example.com. 1 2h 15m 2w 1h",
  fields: [
    domainName("primary server"),
    domainName("mailbox"),
    u32("serial"),
    period("refresh time"),
    period("retry time"),
    period("expiry time"),
    period("negative TTL"),
  ],
};

export function serialOf(rdata: Rdata): number {
  return rdataBytes(rdata).readUInt32BE(serialOffset(rdata));
}

/** The serial wraps at 2^32 (RFC 1982). */
export function withSerial(rdata: Rdata, serial: number): Rdata {
  const offset = serialOffset(rdata);
  return (rdata.slice(0, offset) + integerOctets(serial, 4) + rdata.slice(offset + 4)) as Rdata;
}

export function holdsSerial(rdata: Rdata): boolean {
  return rdata.length > NUMBERS_BYTES;
}

function serialOffset(rdata: Rdata): number {
  if (!holdsSerial(rdata)) throw malformed("an SOA record is too short to hold a serial");
  return rdata.length - NUMBERS_BYTES;
}
