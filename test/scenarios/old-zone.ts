import { EVERY_TYPE } from "../support/every-type";

const KEY = `257 3 13 ${"AQID".repeat(21)}AQ==`;
const DIGEST = `12345 13 2 ${"AB".repeat(32)}`;

/** With `EVERY_TYPE`, each type that dnsform spells and that an unsigned zone can hold. BIND loads no MD or MF. */
const RARE_TYPES = String.raw`AFSDB 1 afs.example.net.
APL 1:192.0.2.0/24 !2:2001:db8::/32
AVC "app-name:one"
CERT PGP 0 0 AQID
CSYNC 66 3 A NS AAAA
DHCID AAIBY2/AuCccgoJbsaxcQc9TUapptP69lOjxfNuVAA2kjEA=
DLV ${DIGEST}
EUI48 00-00-5e-00-53-2a
EUI64 00-00-5e-ef-10-00-00-2a
HIP 2 ${"AB".repeat(16)} AQID rvs.example.net.
IPSECKEY 10 1 2 192.0.2.38 AQID
KEY ${KEY}
KX 1 kx.example.net.
MB box.example.net.
MG group.example.net.
MINFO owner.example.net. errors.example.net.
MR renamed.example.net.
NINFO "about"
PX 1 a.example.net. b.example.net.
RESINFO "qnamemin"
RP admin.example.net. info.example.net.
RT 1 relay.example.net.
TA ${DIGEST}
WALLET "coin" "address"
WKS 192.0.2.1 6 21 25
NID 10 0014:4fff:ff20:ee64`.split("\n");

const ODDITIES = String.raw`@ 300 MX 10 mail
@ 300 TXT "v=spf1 mx -all"
mail 300 A 192.0.2.25
zero 0 A 192.0.2.7
*.app 60 A 192.0.2.8
010 300 A 192.0.2.10
no 300 TXT "null"
_ipp._tcp 300 PTR lab\0322\.0\195\169._ipp._tcp
lab\0322\.0\195\169._ipp._tcp 300 SRV 0 0 631 mail
lab\0322\.0\195\169._ipp._tcp 300 TXT "txtvers=1" "rp=lab" ""
a\@b\;c\\d\"e\(\$ 300 TXT "escaped"
\000\255 300 TXT "raw"
long 300 TXT "${"k".repeat(200)}" "${"l".repeat(200)}"
binary 300 TXT "\000\009\010\127\200\255"
quoted 300 TXT "\"a\" \"b\""
quoted 300 TXT " padded: #1 "
sub 300 NS ns.sub
ns.sub 300 A 192.0.2.54
ns.sub 300 AAAA 2001:db8::54
empty 300 TYPE65281 \# 0`.split("\n");

/** Master-file lines, one record each, for a zone that has been collecting them for ten years. */
export const OLD_ZONE = [
  ...EVERY_TYPE.flatMap(({ name, type, values }) => values.map((value) => `${name} 300 ${type} ${value}`)),
  ...RARE_TYPES.map((record) => `${record.replace(/ .*/, "").toLowerCase()} 300 ${record}`),
  ...ODDITIES,
];
