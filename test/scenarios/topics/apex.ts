import { FIXED_APEX, SAMBA_KEEPS_SERVERS, sambaLacks, type Scenario, type Step } from "../scenario";

const servers = (ttl: number, ...labels: string[]): Step => ({
  records: { "@": { NS: { ttl, values: labels.map((label) => `${label}.example.net.`) } } },
  holds: labels.map((label) => `@ ${ttl} NS ${label}.example.net.`),
  feature: "Removing a server from the apex NS set",
  explained: { Samba: SAMBA_KEEPS_SERVERS },
  refused: { Azure: /must keep the servers that Azure gave/, Cloudflare: FIXED_APEX },
});

const soa = (ttl: number, values: string): Step => ({
  records: { "@": { SOA: { ttl, values } } },
  holds: [`@ ${ttl} SOA ${values}`],
  feature: "An edit of the SOA",
  explained: { Samba: sambaLacks("SOA") },
  refused: { Azure: /must keep the servers that Azure gave/, Cloudflare: FIXED_APEX },
});

export const APEX: Scenario[] = [
  {
    title: "the apex NS set is replaced in part and whole",
    steps: [servers(300, "ns1", "ns2"), servers(300, "ns2", "ns3"), servers(300, "ns4")],
  },
  {
    title: "the apex NS set gets a new TTL, alone and as it grows and shrinks",
    steps: [servers(300, "a", "b"), servers(60, "a", "b"), servers(120, "a", "b", "c"), servers(180, "a")],
  },
  {
    title: "the apex NS set cannot be emptied, and stays when it is no longer declared",
    impossibleOn: ["Azure", "Cloudflare", "Samba"],
    steps: [
      servers(300, "a"),
      { ...servers(300), refused: { all: /NS|values/ } },
      { ...servers(300, "a"), records: {} },
    ],
  },
  {
    title: "an SOA is edited, whatever serial is declared",
    steps: [
      soa(3600, "ns.example.net. dns.example.net. 1 3600 600 604800 60"),
      soa(3600, "ns.example.net. dns.example.net. 1 1800 600 604800 60"),
      {
        ...soa(60, "ns.example.net. ops.example.net. 1 1800 600 604800 60"),
        feature: "A new TTL for the SOA",
        explained: { PowerDNS: /ignored the new TTL .* SOA.*ttl: 3600/s, Samba: sambaLacks("SOA") },
      },
    ],
  },
  {
    title: "the apex takes no CNAME",
    impossibleOn: ["Cloudflare"],
    steps: [{ records: { "@": { CNAME: "example.net." } }, refused: { all: /CNAME at its apex/ } }],
  },
];
