import { base64, digestCheck, hex, SHA1, SHA256, SHA512 } from "./binary";
import type { Codec } from "./codec";
import { ALGORITHMS } from "./dnssec";
import { named, u16, u8 } from "./numbers";

// prettier-ignore
const CERTIFICATE_TYPES = { PKIX: 1, SPKI: 2, PGP: 3, IPKIX: 4, ISPKI: 5, IPGP: 6, ACPKIX: 7, IACPKIX: 8, URI: 253, OID: 254 };

export const SSHFP: Codec = {
  example: "4 2 <SHA-256 in hexadecimal>",
  fields: [u8("algorithm"), u8("fingerprint type"), hex("fingerprint")],
  check: digestCheck("fingerprint type", 1, { 1: SHA1, 2: SHA256 }),
};

/** Also SMIMEA. */
export const TLSA: Codec = {
  example: "3 1 1 <SHA-256 in hexadecimal>",
  fields: [u8("usage"), u8("selector"), u8("matching type"), hex("certificate data")],
  checkSense: digestCheck("matching type", 2, { 1: SHA256, 2: SHA512 }),
};

export const OPENPGPKEY: Codec = { example: "<key in base64>", fields: [base64("key")] };
export const DHCID: Codec = { example: "<digest in base64>", fields: [base64("digest")] };

export const CERT: Codec = {
  example: "PGP 0 0 <certificate in base64>",
  fields: [
    named("certificate type", 2, CERTIFICATE_TYPES),
    u16("key tag"),
    named("algorithm", 1, ALGORITHMS),
    base64("certificate"),
  ],
};
