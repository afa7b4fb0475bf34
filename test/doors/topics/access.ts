import { APPLIED, DENIED, type Row, rule } from "../row";
import { create, remove, update } from "../sets";

const CREATE = { edits: [create("www A 192.0.2.1")] };
const UPDATE = { live: ["www A 192.0.2.1"], edits: [update("www A 192.0.2.2")] };
const DELETE = { live: ["www A 192.0.2.1"], edits: [remove("www A")] };

const LEVELS: Row[] = [
  { title: "an outsider does not create", as: "bob", ...CREATE, verdict: DENIED },
  { title: "an outsider does not delete", as: "bob", ...DELETE, verdict: DENIED },
  { title: "Read does not update", acl: [rule("Read")], ...UPDATE, verdict: DENIED },
  { title: "Write updates", acl: [rule("Write")], ...UPDATE, verdict: APPLIED },
  { title: "Write does not delete", acl: [rule("Write")], ...DELETE, verdict: DENIED },
  {
    title: "NoAccess does not delete",
    acl: [rule("Delete"), rule("NoAccess", { recordMask: "www" })],
    ...DELETE,
    verdict: DENIED,
  },
  {
    title: "no rule binds the zone's admins",
    as: "ops",
    acl: [rule("NoAccess", { user: "ops" })],
    ...DELETE,
    verdict: APPLIED,
  },
  {
    title: "a rule names a user who is in no group",
    as: "carol",
    acl: [rule("Write", { user: "carol" })],
    ...CREATE,
    verdict: APPLIED,
  },
];

const COVER: Row[] = [
  {
    title: "a rule covers only its types",
    acl: [rule("Write", { recordTypes: ["AAAA", "TXT"] })],
    ...CREATE,
    verdict: DENIED,
  },
  {
    title: "a mask must match the whole name",
    acl: [rule("Write", { recordMask: "ww" })],
    ...CREATE,
    verdict: DENIED,
  },
  {
    title: "a glob covers a name in any case",
    acl: [rule("Write", { recordMask: "*dev*" })],
    edits: [create("A-DEV-1 A 192.0.2.1")],
    verdict: APPLIED,
  },
  {
    title: "@ covers the apex",
    acl: [rule("Write", { recordMask: "@" })],
    edits: [create("@ TXT hello")],
    verdict: APPLIED,
  },
  {
    title: "a range covers its PTRs",
    reverse: true,
    acl: [rule("Write", { recordMask: "192.0.2.0/25", recordTypes: ["PTR"] })],
    edits: [create("127 PTR www.example.net.")],
    verdict: APPLIED,
  },
  {
    title: "a longer prefix outranks a shorter one",
    reverse: true,
    acl: [
      rule("Write", { recordMask: "192.0.2.0/24", recordTypes: ["PTR"] }),
      rule("Read", { recordMask: "192.0.2.128/25", recordTypes: ["PTR"] }),
    ],
    edits: [create("128 PTR www.example.net.")],
    verdict: DENIED,
  },
];

const PRECEDENCE: Row[] = [
  {
    title: "a user's rule outranks a group's",
    acl: [rule("Write", { recordMask: "www" }), rule("Read", { user: "alice" })],
    ...CREATE,
    verdict: DENIED,
  },
  {
    title: "a group's rule outranks everyone's",
    acl: [{ accessLevel: "NoAccess", recordMask: "www" }, rule("Write")],
    ...CREATE,
    verdict: APPLIED,
  },
  {
    title: "a mask outranks fewer types",
    acl: [rule("Write", { recordTypes: ["A"] }), rule("Read", { recordMask: "www" })],
    ...UPDATE,
    verdict: DENIED,
  },
  {
    title: "fewer types outrank more",
    acl: [rule("NoAccess", { recordTypes: ["A", "TXT"] }), rule("Write", { recordTypes: ["A"] })],
    ...UPDATE,
    verdict: APPLIED,
  },
  {
    title: "NoAccess wins a tie",
    groups: { temps: ["alice"] },
    acl: [rule("Delete"), rule("NoAccess", { group: "temps" })],
    ...UPDATE,
    verdict: DENIED,
  },
];

export const ACCESS = [...LEVELS, ...COVER, ...PRECEDENCE];
