/** A name below the scratch name, a type, and values as a manifest spells them. */
export type Sample = readonly [name: string, type: string, ...values: string[]];

const DIGEST = "0123456789abcdef".repeat(4);

export const TYPES: readonly Sample[] = [
  ["aaaa", "AAAA", "2001:db8::1", "2001:db8:0:1::"],
  ["caa", "CAA", '0 issue "ca.example.net; account=1"'],
  ["cname", "CNAME", "www.example.net."],
  ["https", "HTTPS", '1 . alpn="h2,h3" port=8443'],
  ["loc", "LOC", "52 22 23.000 N 4 53 32.000 E -2.00m 1m 10000m 10m"],
  ["mx", "MX", "10 mail.example.net.", "20 backup.example.net."],
  ["naptr", "NAPTR", '100 10 "U" "E2U+sip" "!^.*$!sip:info@example.net!" .'],
  ["ns", "NS", "ns1.example.net.", "ns2.example.net."],
  ["ptr", "PTR", "host.example.net."],
  ["_sip._tcp", "SRV", "0 5 5060 sip.example.net."],
  ["sshfp", "SSHFP", `4 2 ${DIGEST}`],
  ["_8443._foo", "SVCB", "1 svc.example.net. port=8443"],
  ["_443._tcp", "TLSA", `3 1 1 ${DIGEST}`],
  ["_http._tcp", "URI", '10 1 "https://www.example.net/"'],
  ["private", "TYPE65280", "\\# 2 beef"],
];

export const TEXTS: readonly Sample[] = [
  ["long", "TXT", "k".repeat(300)],
  ["semicolon", "TXT", "v=DMARC1; p=reject"],
  ["quotes", "TXT", 'a"b\\c'],
  ["unicode", "TXT", "café"],
  ["binary", "TXT", '"\\009\\127\\255"'],
  ["split", "TXT", '"a=1" "b=2"'],
  ["cases", "TXT", "Token", "token"],
];

export const NAMES: readonly Sample[] = [
  ["*.wild", "A", "192.0.2.1"],
  ["tame.wild", "A", "192.0.2.2"],
  ["_under._score", "TXT", "x"],
  ["xn--caf-dma", "A", "192.0.2.3"],
];
