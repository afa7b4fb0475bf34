import { LENIENT, STRICT } from "../policies";
import { APPLIED, DENIED, OPERATOR, PROTECTED, type Row, rule } from "../row";
import { create, remove, update } from "../sets";

const NS = "lab NS ns1.example.net.";
const DNAME = "lab DNAME example.net.";
const CNAME = "www CNAME a.example.net.";
const WILDCARD = "* A 192.0.2.1";
const BELOW = "db.lab A 192.0.2.9";

const only = (recordMask) => [rule("Delete", { recordMask })];
const onlyType = (type) => [rule("Delete", { recordTypes: [type] })];
const allBut = (accessLevel, covered) => [rule("Delete"), rule(accessLevel, covered)];
const SUBTREE = String.raw`(.*\.)?lab`;

const DELEGATIONS: Row[] = [
  { title: "an NS needs more than its own name", acl: only("lab"), edits: [create(NS)], verdict: DENIED },
  {
    title: "an NS needs more than most names below it",
    acl: only(String.raw`([a-z0-9]+\.)*lab`),
    edits: [create(NS)],
    verdict: DENIED,
  },
  {
    title: "an NS is allowed by its name and all below it",
    acl: [...only(SUBTREE), rule("NoAccess", { user: "alice", recordMask: "secret" })],
    live: [BELOW],
    edits: [create(NS)],
    verdict: APPLIED,
  },
  {
    title: "an NS, in any case, does not cover an unused name that is withheld",
    acl: allBut("Read", { recordMask: String.raw`secret\.lab` }),
    edits: [create("LAB NS ns1.example.net.")],
    verdict: DENIED,
  },
  {
    title: "an NS over unused names needs only its own type",
    acl: onlyType("NS"),
    edits: [create(NS)],
    verdict: APPLIED,
  },
  {
    title: "an NS needs the type of a set below it",
    acl: onlyType("NS"),
    live: [BELOW],
    edits: [create(NS)],
    verdict: DENIED,
  },
  {
    title: "an NS needs the type of a set beside it",
    acl: onlyType("NS"),
    live: ["lab A 192.0.2.9"],
    edits: [create(NS)],
    verdict: DENIED,
  },
  {
    title: "other name servers are a capture",
    acl: only("lab"),
    live: [NS],
    edits: [update("lab NS ns2.example.net.")],
    verdict: DENIED,
  },
  {
    title: "deleting an NS is a capture",
    acl: only("lab"),
    live: [NS],
    edits: [remove("lab NS")],
    verdict: DENIED,
  },
  {
    title: "another TTL is none",
    acl: only("lab"),
    live: [NS],
    edits: [update("lab 600 NS ns1.example.net.")],
    verdict: APPLIED,
  },
];

// BIND refuses a DNAME above the zone's own name server.
const APEX_DNAME = { live: ["@ 3600 NS ns1.example.net."], edits: [create("@ DNAME example.net.")] };

const DNAMES: Row[] = [
  {
    title: "a DNAME at the apex needs more than @",
    acl: only("@"),
    ...APEX_DNAME,
    verdict: DENIED,
  },
  { title: "a DNAME at the apex is allowed by the whole zone", ...APEX_DNAME, verdict: APPLIED },
  {
    title: "a DNAME is allowed by all below it",
    acl: only(SUBTREE),
    live: [BELOW],
    edits: [create(DNAME)],
    verdict: APPLIED,
  },
  {
    title: "a DNAME needs the type of a set below it",
    acl: onlyType("DNAME"),
    live: [BELOW],
    edits: [create(DNAME)],
    verdict: DENIED,
  },
  {
    title: "a DNAME hides nothing beside it",
    acl: onlyType("DNAME"),
    live: ["lab A 192.0.2.9"],
    edits: [create(DNAME)],
    verdict: APPLIED,
  },
  {
    title: "a DNAME's other target is a capture",
    acl: only("lab"),
    live: [DNAME],
    edits: [update("lab DNAME example.org.")],
    verdict: DENIED,
  },
  {
    title: "deleting a DNAME is a capture",
    acl: only("lab"),
    live: [DNAME],
    edits: [remove("lab DNAME")],
    verdict: DENIED,
  },
];

const WILDCARDS: Row[] = [
  {
    title: "a wildcard needs more than its own name",
    acl: only("[*]"),
    edits: [create(WILDCARD)],
    verdict: DENIED,
  },
  {
    title: "a wildcard is allowed by all below its parent",
    policy: LENIENT,
    acl: only(String.raw`.*\.lab`),
    edits: [create("*.lab A 192.0.2.1")],
    verdict: APPLIED,
  },
  {
    title: "a wildcard does not answer for an unused name that is withheld",
    acl: allBut("NoAccess", { recordMask: "secret" }),
    edits: [create(WILDCARD)],
    verdict: DENIED,
  },
  {
    title: "a wildcard takes nothing from a name in use",
    acl: allBut("NoAccess", { recordMask: "secret" }),
    live: ["secret TXT hello"],
    edits: [create(WILDCARD)],
    verdict: APPLIED,
  },
  {
    title: "a name is not in use by a set that the user could delete again",
    policy: LENIENT,
    acl: allBut("NoAccess", { recordMask: "secret" }),
    live: ["x.secret TXT hello"],
    edits: [create(WILDCARD)],
    verdict: DENIED,
  },
  {
    title: "a wildcard's other data are a capture",
    acl: only("[*]"),
    live: [WILDCARD],
    edits: [update("* A 192.0.2.2")],
    verdict: DENIED,
  },
  {
    title: "deleting a wildcard is a capture",
    acl: only("[*]"),
    live: [WILDCARD],
    edits: [remove("* A")],
    verdict: DENIED,
  },
  {
    title: "names stop falling under an unchanged wildcard",
    acl: only("www"),
    live: [WILDCARD],
    edits: [create("www TXT hello")],
    verdict: APPLIED,
  },
  {
    title: "names start falling under an unchanged wildcard",
    acl: only("www"),
    live: [WILDCARD, "www TXT hello"],
    edits: [remove("www TXT")],
    verdict: APPLIED,
  },
];

const NO_TXT = allBut("NoAccess", { recordTypes: ["TXT"] });

const OTHER_TYPES: Row[] = [
  {
    title: "a CNAME does not answer for a type with NoAccess",
    acl: NO_TXT,
    edits: [create(CNAME)],
    verdict: DENIED,
  },
  {
    title: "an NS does not answer for a type with NoAccess",
    acl: NO_TXT,
    edits: [create(NS)],
    verdict: DENIED,
  },
  {
    title: "a DNAME does not answer for a type with NoAccess",
    acl: NO_TXT,
    edits: [create(DNAME)],
    verdict: DENIED,
  },
  {
    title: "a wildcard CNAME does not answer for a type that one name withholds",
    acl: allBut("NoAccess", { recordMask: "mail", recordTypes: ["MX"] }),
    edits: [create("* CNAME a.example.net.")],
    verdict: DENIED,
  },
  {
    title: "a wildcard A answers for no other type",
    acl: NO_TXT,
    edits: [create(WILDCARD)],
    verdict: APPLIED,
  },
  {
    title: "a CNAME does not answer for a type where Read overrides Write",
    acl: allBut("Read", { recordTypes: ["MX"] }),
    edits: [create(CNAME)],
    verdict: DENIED,
  },
  {
    title: "Read on everything and Write on CNAME allow a CNAME",
    acl: [rule("Read"), rule("Write", { recordTypes: ["CNAME"] })],
    edits: [create(CNAME)],
    verdict: APPLIED,
  },
  {
    title: "a NoAccess that the granting rule outranks withholds nothing",
    acl: [{ accessLevel: "NoAccess" }, rule("Write", { recordTypes: ["CNAME"] })],
    edits: [create(CNAME)],
    verdict: APPLIED,
  },
  {
    title: "an alias's target changes",
    acl: only("db"),
    live: ["db A 192.0.2.1", "www CNAME db.{zone}."],
    edits: [update("db A 192.0.2.2")],
    verdict: APPLIED,
  },
];

const OWNER_GROUPS: Row[] = [
  { title: "an NS does not hide another group's set", owned: { db: [BELOW] }, verdict: DENIED },
  {
    title: "an NS hides its own group's set, and an unowned one",
    owned: { web: [BELOW] },
    live: ["www.lab TXT hello"],
    verdict: APPLIED,
  },
].map((row) => ({
  policy: LENIENT,
  shared: true,
  acl: onlyType("NS"),
  edits: [create(NS)],
  ownerGroup: "web",
  ...row,
}));

// The policy protects `vault` and `key.lab`.
const KEY = "key.lab A 192.0.2.9";

const PROTECTED_NAMES: Row[] = [
  {
    title: "the operator's NS does not hide a protected set",
    as: OPERATOR,
    live: [KEY],
    edits: [create(NS)],
    verdict: PROTECTED,
  },
  {
    title: "an admin's DNAME does not hide a protected set",
    as: "ops",
    live: [KEY],
    edits: [create(DNAME)],
    verdict: PROTECTED,
  },
  { title: "a user's NS does not cover an unused protected name", edits: [create(NS)], verdict: PROTECTED },
  {
    title: "an admin's NS covers an unused protected name",
    as: "ops",
    edits: [create(NS)],
    verdict: APPLIED,
  },
  {
    title: "a user's wildcard does not answer for an unused protected name",
    live: [KEY],
    edits: [create(WILDCARD)],
    verdict: PROTECTED,
  },
  {
    title: "the operator's wildcard answers for unused protected names",
    as: OPERATOR,
    edits: [create(WILDCARD)],
    verdict: APPLIED,
  },
  {
    title: "a user's wildcard takes nothing from protected names in use",
    live: [KEY, "vault TXT hello"],
    edits: [create(WILDCARD)],
    verdict: APPLIED,
  },
  {
    title: "a user's set does not take a protected name above it from a wildcard",
    live: [WILDCARD],
    edits: [create("_acme.vault TXT hello")],
    verdict: PROTECTED,
  },
  {
    title: "a user's delete does not give a protected name above it to a wildcard",
    live: [WILDCARD, "_acme.vault TXT hello"],
    edits: [remove("_acme.vault TXT")],
    verdict: PROTECTED,
  },
  {
    title: "two deletes together do not give a protected name above them to a wildcard",
    live: [WILDCARD, "a.vault TXT hello", "b.vault TXT hello"],
    edits: [remove("a.vault TXT"), remove("b.vault TXT")],
    allOrNothing: true,
    verdict: PROTECTED,
  },
  {
    title: "a user's set lies below a protected name that no wildcard answers for",
    live: [WILDCARD, "vault A 192.0.2.9"],
    edits: [create("_acme.vault TXT hello")],
    verdict: APPLIED,
  },
].map((row) => ({ policy: STRICT, ...row }));

export const CAPTURES = [
  ...DELEGATIONS,
  ...DNAMES,
  ...WILDCARDS,
  ...OTHER_TYPES,
  ...OWNER_GROUPS,
  ...PROTECTED_NAMES,
];
