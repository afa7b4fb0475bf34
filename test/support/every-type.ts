const SHA256 = "0123456789ABCDEF".repeat(4);
const IN_WORDS = `${SHA256.slice(0, 56)} ${SHA256.slice(56)}`;

export interface Sample {
  /** Relative to the zone. No two samples share one, but for the DS, which needs its NS. */
  readonly name: string;
  readonly type: string;
  /** Spelled as dig prints them, with absolute names outside any test zone. */
  readonly values: readonly string[];
}

/** A record set of each main type, which BIND accepts in an update when they are sent in this order. */
export const EVERY_TYPE: readonly Sample[] = [
  { name: "a", type: "A", values: ["192.0.2.1", "192.0.2.2"] },
  { name: "aaaa", type: "AAAA", values: ["2001:db8::1"] },
  { name: "caa", type: "CAA", values: ['0 issue "ca.example.net; account=1"'] },
  { name: "cname", type: "CNAME", values: ["www.example.net."] },
  { name: "dname", type: "DNAME", values: ["example.net."] },
  { name: "child", type: "NS", values: ["ns1.example.net.", "ns2.example.net."] },
  { name: "child", type: "DS", values: [`12345 13 2 ${IN_WORDS}`] },
  { name: "hinfo", type: "HINFO", values: ['"x86-64" "Debian Linux"'] },
  { name: "https", type: "HTTPS", values: ['1 . alpn="h2,h3" port=8443 ipv4hint=192.0.2.1'] },
  { name: "loc", type: "LOC", values: ["52 22 23.000 N 4 53 32.000 E -2.00m 1m 10000m 10m"] },
  { name: "mx", type: "MX", values: ["10 mail.example.net.", "20 backup.example.net."] },
  { name: "naptr", type: "NAPTR", values: ['100 10 "U" "E2U+sip" "!^.*$!sip:info@example.net!" .'] },
  { name: "openpgpkey", type: "OPENPGPKEY", values: ["AQIDBAUGBwg="] },
  { name: "ptr", type: "PTR", values: ["host.example.net."] },
  { name: "smimea", type: "SMIMEA", values: [`3 1 1 ${IN_WORDS}`] },
  { name: "spf", type: "SPF", values: ['"v=spf1 -all"'] },
  { name: "_sip._tcp", type: "SRV", values: ["0 5 5060 sip.example.net."] },
  { name: "sshfp", type: "SSHFP", values: [`4 2 ${IN_WORDS}`] },
  { name: "_8443._foo", type: "SVCB", values: ["1 svc.example.net. mandatory=port port=8443"] },
  { name: "_443._tcp", type: "TLSA", values: [`3 1 1 ${IN_WORDS}`] },
  { name: "txt", type: "TXT", values: ['"caf\\195\\169; \\"quoted\\"" "second"'] },
  { name: "_http._tcp", type: "URI", values: ['10 1 "https://www.example.net/"'] },
  { name: "private", type: "TYPE65280", values: ["\\# 2 BEEF"] },
];
