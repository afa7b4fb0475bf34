import { sambaLacks, type Scenario, type Step } from "../scenario";

const address = (ttl: number, ...values: string[]): Step => ({
  records: { www: { A: { ttl, values } } },
  holds: values.map((value) => `www ${ttl} A ${value}`),
});
const alias = (ttl: number, target: string): Step => ({
  records: { www: { CNAME: { ttl, values: target } } },
  holds: [`www ${ttl} CNAME ${target}.@`],
});
const delegation = (glue: string): Step => ({
  records: { child: { NS: "ns.child.glue.test." }, "ns.child": { A: glue } },
  holds: ["child 300 NS ns.child.@", `ns.child 300 A ${glue}`],
});
const MANAGE_ALL = {
  manage: "all",
  feature: "`manage: all`",
  refused: { "any server without transfers": /transfer (?:of )?s\d+\.test/ },
} as const;

export const CHANGES: Scenario[] = [
  {
    title: "a set is created, grown, shrunk and deleted, beside someone else's",
    live: ['www 300 TXT "theirs"'],
    steps: [
      address(300, "192.0.2.1"),
      address(300, "192.0.2.1", "192.0.2.2"),
      address(300, "192.0.2.2"),
      { records: {} },
    ],
  },
  {
    title: "only a TTL changes, also to 0",
    steps: [
      address(3600, "192.0.2.1"),
      address(60, "192.0.2.1"),
      {
        ...address(0, "192.0.2.1"),
        feature: "A TTL of 0",
        refused: { Azure: /TTL of 0/, Cloudflare: /TTL of 0/ },
      },
    ],
  },
  {
    title: "a CNAME gets another TTL, and another target",
    steps: [alias(300, "web"), alias(60, "web"), alias(60, "app")],
  },
  {
    title: "a CNAME becomes an A, and a CNAME again",
    steps: [alias(300, "web"), address(300, "192.0.2.1"), alias(300, "web")],
  },
  {
    title: "a CNAME and other data never share a name",
    live: ["www 300 A 192.0.2.1", "app 300 CNAME web.example.net."],
    steps: [
      { records: { www: { CNAME: "web" } }, refused: { all: /www\.\S+ .*CNAME/ } },
      { records: { app: { A: "192.0.2.1" } }, refused: { all: /app\.\S+ .*CNAME/ } },
    ],
  },
  {
    title: "an A is not given up for a CNAME that someone else's TXT would block",
    live: ['www 300 TXT "theirs"'],
    steps: [address(300, "192.0.2.1"), { ...alias(300, "web"), refused: { all: /www\.\S+ .*TXT/ } }],
  },
  {
    title: "a record that someone added to a set is taken out",
    steps: [address(300, "192.0.2.1"), { ...address(300, "192.0.2.1"), tamper: "www 300 A 192.0.2.3" }],
  },
  {
    title: "sets that someone stored in an unusual spelling can be replaced",
    live: ["v6 300 AAAA 2001:0DB8:0:0:0:0:0:0A", "t 300 TXT unquoted"],
    impossibleOn: ["Route 53"],
    steps: [
      {
        records: { v6: { AAAA: "2001:db8::b" }, t: { TXT: "new" } },
        holds: ["v6 300 AAAA 2001:db8::b", 't 300 TXT "new"'],
      },
    ],
  },
  {
    title: "manage: all deletes strays, but not the apex",
    live: ["stray 300 A 192.0.2.9", 'stray 300 TXT "old"'],
    steps: [
      {
        ...address(300, "192.0.2.1"),
        ...MANAGE_ALL,
        drops: ["stray 300 A 192.0.2.9", 'stray 300 TXT "old"'],
        keeps: { Kerberos: ["stray 300 A 192.0.2.9"] },
      },
    ],
  },
  {
    title: "a live set of an unknown type is left alone",
    live: ["x 300 TYPE65290 \\# 2 beef"],
    impossibleOn: ["Azure", "Cloud DNS", "Cloudflare", "Route 53", "Samba"],
    steps: [{ ...address(300, "192.0.2.1"), ...MANAGE_ALL, warns: { all: /TYPE65290/ } }],
  },
  {
    title: "a delegation's glue is made, edited and removed",
    zone: { typed: "glue.test", ascii: "glue.test" },
    steps: [delegation("192.0.2.1"), delegation("192.0.2.2"), { records: {} }],
  },
  {
    title: "the keys of an HTTPS record are sorted",
    steps: [
      {
        records: { "@": { HTTPS: "1 . port=8443 alpn=h2" } },
        holds: ['@ 300 HTTPS 1 . alpn="h2" port=8443'],
        feature: "An HTTPS record",
        refused: { Azure: /has no HTTPS records/ },
        explained: { Samba: sambaLacks("HTTPS") },
      },
      { records: {} },
    ],
  },
];
