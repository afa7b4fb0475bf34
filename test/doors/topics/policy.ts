import { GRANTING, LENIENT, STRICT } from "../policies";
import { APPLIED, DENIED, OPERATOR, PROTECTED, type Row, rule, where } from "../row";
import { create, remove, update } from "../sets";

const PROTECTED_NAMES: Row[] = [
  {
    title: "a protected name takes no set, in any case",
    edits: [create("VAULT A 192.0.2.1")],
    verdict: PROTECTED,
  },
  {
    title: "the zone's admins do not update a protected set",
    as: "ops",
    live: ["vault A 192.0.2.1"],
    edits: [update("vault A 192.0.2.2")],
    verdict: PROTECTED,
  },
  {
    title: "the operator does not delete a protected set",
    as: OPERATOR,
    live: ["vault A 192.0.2.1"],
    edits: [remove("vault A")],
    verdict: PROTECTED,
  },
].map((row) => ({ policy: STRICT, ...row }));

const TTLS: Row[] = [
  {
    title: "a TTL is under minTtl",
    policy: STRICT,
    edits: [create("www 119 A 192.0.2.1")],
    verdict: "InvalidTTL",
  },
  {
    title: "a TTL is at a minTtl under the default",
    policy: LENIENT,
    edits: [create("www 5 A 192.0.2.1")],
    verdict: APPLIED,
  },
  {
    title: "a set whose TTL is too low is deleted",
    live: ["www 5 A 192.0.2.1"],
    edits: [remove("www A")],
    verdict: APPLIED,
  },
];

const DOTTED_NAMES: Row[] = [
  {
    title: "a new dotted name is refused",
    edits: [create("db.lab A 192.0.2.1")],
    verdict: "DottedNameError",
  },
  {
    title: "dottedNames allows it",
    policy: LENIENT,
    edits: [create("db.lab A 192.0.2.1")],
    verdict: APPLIED,
  },
  {
    title: "a dotted name that exists is updated",
    live: ["db.lab A 192.0.2.1"],
    edits: [update("db.lab A 192.0.2.2")],
    verdict: APPLIED,
  },
  {
    title: "a TXT may be dotted, and a service's labels do not count",
    edits: [create("key.mail TXT hello"), create("_sip._tcp SRV 1 1 5060 sip.example.net.")],
    verdict: APPLIED,
  },
  {
    title: "an SRV is dotted beyond its service's labels",
    edits: [create("_sip._tcp.eu.lab SRV 1 1 5060 sip.example.net.")],
    verdict: where("countsServiceDots", "DottedNameError", APPLIED),
  },
  {
    title: "a NAPTR is dotted",
    edits: [create('eu.lab NAPTR 10 10 "S" "SIP+D2U" "" sip.example.net.')],
    verdict: where("countsServiceDots", "DottedNameError", APPLIED),
  },
];

const GRANTS: Row[] = [
  { title: "dottedHosts grants to a user", edits: [create("db.lab A 192.0.2.1")], verdict: APPLIED },
  {
    title: "dottedHosts grants to a group",
    as: "bob",
    edits: [create("db.eu.lab CNAME a.example.net.")],
    verdict: APPLIED,
  },
  {
    title: "dottedHosts lends nobody another's grant",
    as: "bob",
    edits: [create("db.lab A 192.0.2.1")],
    verdict: "DottedNameError",
  },
  {
    title: "dottedHosts limits the dots",
    edits: [create("db.eu.lab A 192.0.2.1")],
    verdict: "DottedNameError",
  },
  {
    title: "a global ACL covers a name that the zone's rules do not",
    as: "bob",
    acl: [],
    edits: [create("sql A 192.0.2.1")],
    verdict: where("grantsGlobalAcls", APPLIED, DENIED),
  },
  {
    title: "a global ACL covers no other name",
    as: "bob",
    acl: [],
    edits: [create("www A 192.0.2.1")],
    verdict: DENIED,
  },
].map((row) => ({ policy: GRANTING, acl: [{ accessLevel: "Write" }], ...row }));

const REVERSE_ZONES: Row[] = [
  {
    title: "a reverse zone takes no MX",
    edits: [create("7 MX 10 a.example.net.")],
    verdict: "RecordInReverseZoneError",
  },
  { title: "a reverse zone takes a delegation", edits: [create("7 NS ns1.example.net.")], verdict: APPLIED },
  {
    title: "wider reverseZoneTypes allow an MX",
    policy: LENIENT,
    edits: [create("7 MX 10 a.example.net.")],
    verdict: APPLIED,
  },
  {
    title: "narrower reverseZoneTypes refuse a TXT",
    policy: STRICT,
    edits: [create("7 TXT hello")],
    verdict: "RecordInReverseZoneError",
  },
  {
    title: "a type that reverseZoneTypes bars is deleted",
    live: ["7 MX 10 a.example.net."],
    edits: [remove("7 MX")],
    verdict: where("refusesBarredDeletes", "RecordInReverseZoneError", APPLIED),
  },
].map((row) => ({ reverse: true, ...row }));

const NAME_SERVERS: Row[] = [
  {
    title: "a new name server is not approved",
    edits: [create("shop NS ns1.example.net.", "shop NS ns.example.org.")],
    verdict: "NotApprovedNSError",
  },
  {
    title: "an update adds a name server that is not approved",
    live: ["shop NS ns1.example.net."],
    edits: [update("shop NS ns1.example.net.", "shop NS ns.example.org.")],
    verdict: "NotApprovedNSError",
  },
  {
    title: "an approved name server joins one that was there before the policy",
    live: ["shop NS ns.example.org."],
    edits: [update("shop NS ns1.example.net.", "shop NS ns.example.org.")],
    verdict: APPLIED,
  },
].map((row) => ({ policy: STRICT, ...row }));

const STORED_POLICY: Row[] = [
  {
    title: "the zone's stored policy binds",
    storedPolicy: { minTtl: 600 },
    edits: [create("www A 192.0.2.1")],
    verdict: "InvalidTTL",
  },
  {
    title: "the stored policy of a zone without settings binds",
    adminGroup: null,
    acl: [rule("Write")],
    storedPolicy: { protectedNames: [String.raw`www\..*`] },
    edits: [create("www A 192.0.2.1")],
    verdict: PROTECTED,
  },
];

export const POLICY = [
  ...PROTECTED_NAMES,
  ...TTLS,
  ...DOTTED_NAMES,
  ...GRANTS,
  ...REVERSE_ZONES,
  ...NAME_SERVERS,
  ...STORED_POLICY,
];
