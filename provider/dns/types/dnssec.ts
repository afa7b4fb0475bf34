import { typeCode, typeFromCode } from "../record-type";
import { base64, digestCheck, hex, SHA1, SHA256, SHA384, SHA512 } from "./binary";
import type { Codec, Field } from "./codec";
import { domainName } from "./names";
import { integerOctets, type Mnemonics, period, timestamp, u16, u32, u8 } from "./numbers";

// prettier-ignore
export const ALGORITHMS: Mnemonics = {
  RSAMD5: 1, DH: 2, DSA: 3, RSASHA1: 5, NSEC3DSA: 6, NSEC3RSASHA1: 7, RSASHA256: 8, RSASHA512: 10, ECCGOST: 12,
  ECDSAP256SHA256: 13, ECDSAP384SHA384: 14, ED25519: 15, ED448: 16, INDIRECT: 252, PRIVATEDNS: 253, PRIVATEOID: 254,
};
const DIGEST_TYPES = { "SHA-1": 1, SHA1: 1, "SHA-256": 2, SHA256: 2, GOST: 3, "SHA-384": 4, SHA384: 4 };

const algorithm = u8("algorithm", ALGORITHMS);

const coveredType: Field = {
  parse: (input) => integerOctets(typeCode(input.take("covered type")), 2),
  format: (reader) => typeFromCode(reader.u16()),
};

export const DS: Codec = {
  example: "12345 13 2 <SHA-256 in hexadecimal>",
  fields: [u16("key tag"), algorithm, u8("digest type", DIGEST_TYPES), hex("digest")],
  check: digestCheck("digest type", 3, { 1: SHA1, 2: SHA256, 4: SHA384 }),
};

export const DNSKEY: Codec = {
  example: "257 3 13 <key in base64>",
  fields: [u16("flags field"), u8("protocol"), algorithm, base64("key")],
};

export const RRSIG: Codec = {
  example: "A 13 3 3600 20300201000000 20300101000000 12345 example.com. <signature in base64>",
  fields: [
    coveredType,
    algorithm,
    u8("label count"),
    period("original TTL"),
    timestamp("expiration"),
    timestamp("inception"),
    u16("key tag"),
    domainName("signer"),
    base64("signature"),
  ],
};

export const ZONEMD: Codec = {
  example: "2030010100 1 1 <SHA-384 in hexadecimal>",
  fields: [u32("serial"), u8("scheme"), u8("hash algorithm"), hex("digest")],
  check: digestCheck("hash algorithm", 5, { 1: SHA384, 2: SHA512 }),
};
