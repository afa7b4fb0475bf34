import { UserError } from "../base/problems";
import type { RecordType } from "./record-set";

// IANA's registry. dns-packet's table has half of it, and turns the rest into type 0.
// prettier-ignore
const CODES: ReadonlyMap<RecordType, number> = new Map(Object.entries({
  A: 1, NS: 2, MD: 3, MF: 4, CNAME: 5, SOA: 6, MB: 7, MG: 8, MR: 9, NULL: 10, WKS: 11, PTR: 12, HINFO: 13,
  MINFO: 14, MX: 15, TXT: 16, RP: 17, AFSDB: 18, X25: 19, ISDN: 20, RT: 21, NSAP: 22, "NSAP-PTR": 23,
  SIG: 24, KEY: 25, PX: 26, GPOS: 27, AAAA: 28, LOC: 29, NXT: 30, EID: 31, NIMLOC: 32, SRV: 33, ATMA: 34,
  NAPTR: 35, KX: 36, CERT: 37, A6: 38, DNAME: 39, SINK: 40, OPT: 41, APL: 42, DS: 43, SSHFP: 44,
  IPSECKEY: 45, RRSIG: 46, NSEC: 47, DNSKEY: 48, DHCID: 49, NSEC3: 50, NSEC3PARAM: 51, TLSA: 52, SMIMEA: 53,
  HIP: 55, NINFO: 56, RKEY: 57, TALINK: 58, CDS: 59, CDNSKEY: 60, OPENPGPKEY: 61, CSYNC: 62, ZONEMD: 63,
  SVCB: 64, HTTPS: 65, DSYNC: 66, HHIT: 67, BRID: 68, SPF: 99, UINFO: 100, UID: 101, GID: 102, UNSPEC: 103,
  NID: 104, L32: 105, L64: 106, LP: 107, EUI48: 108, EUI64: 109, NXNAME: 128, TKEY: 249, TSIG: 250,
  IXFR: 251, AXFR: 252, MAILB: 253, MAILA: 254, ANY: 255, URI: 256, CAA: 257, AVC: 258, DOA: 259,
  AMTRELAY: 260, RESINFO: 261, WALLET: 262, CLA: 263, IPN: 264, TA: 32768, DLV: 32769,
}));
const MNEMONICS = new Map(Array.from(CODES, ([type, code]) => [code, type]));
const NUMBERED = /^TYPE(\d{1,5})$/;

/** BIND keeps its signing state in the private type 65534. */
// prettier-ignore
const SIGNER_TYPES = new Set(["RRSIG", "NSEC", "NSEC3", "NSEC3PARAM", "DNSKEY", "CDS", "CDNSKEY", "ZONEMD", "TYPE65534"]);

/** Reads a type that a zone can hold, in any case. `TYPE1` is `A`. */
export function parseType(text: string): RecordType {
  const code = typeCode(text);
  // RFC 6895 section 3.1.
  if (code === 0 || code === CODES.get("OPT") || (code >= 128 && code <= 255)) {
    throw invalidType(`${text} is a type for queries and messages, which no zone can hold`);
  }
  return typeFromCode(code);
}

export function typeCode(type: RecordType): number {
  const code = CODES.get(type);
  if (code !== undefined) return code;
  const upper = type.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
  const spelled = CODES.get(upper) ?? Number(NUMBERED.exec(upper)?.[1]);
  if (spelled <= 0xffff) return spelled;
  throw invalidType(`"${type}" is not a record type`);
}

export function typeFromCode(code: number): RecordType {
  return MNEMONICS.get(code) ?? `TYPE${code}`;
}

/** Whether a server that signs the zone keeps records of this type by itself. */
export function isSignerType(type: RecordType): boolean {
  return SIGNER_TYPES.has(type);
}

function invalidType(message: string): UserError {
  const fix = "use a type such as A, AAAA, CNAME, MX or TXT, or a number such as TYPE65280";
  return new UserError({ code: "InvalidRecordType", message, fix });
}
