import { APPLIED, DENIED, PROTECTED, type Row, rule, where } from "../row";
import { create, remove, update } from "../sets";
import { DS, NS } from "./delegations";

const CREATE = { edits: [create("www A 192.0.2.1")] };
const UPDATE = { live: ["www A 192.0.2.1"], edits: [update("www A 192.0.2.2")] };
const DELETE = { live: ["www A 192.0.2.1"], edits: [remove("www A")] };

const outside = (...edits) => ({ meanwhile: { outside: edits } });

const HARMLESS = where("forgivesHarmlessDrift", APPLIED, "Conflict");

const OUTSIDE_EDITS: Row[] = [
  {
    title: "a set to update gets other data",
    ...UPDATE,
    ...outside(update("www A 192.0.2.9")),
    verdict: "Conflict",
  },
  {
    title: "a set to update gets another TTL",
    ...UPDATE,
    ...outside(update("www 60 A 192.0.2.1")),
    verdict: "Conflict",
  },
  { title: "a set to update is deleted", ...UPDATE, ...outside(remove("www A")), verdict: HARMLESS },
  {
    title: "a set to delete gets other data",
    ...DELETE,
    ...outside(update("www A 192.0.2.9")),
    verdict: "Conflict",
  },
  {
    title: "a set to delete gets another TTL",
    ...DELETE,
    ...outside(update("www 60 A 192.0.2.1")),
    verdict: HARMLESS,
  },
  {
    title: "a set to create is created",
    ...CREATE,
    ...outside(create("www A 192.0.2.9")),
    verdict: "Conflict",
  },
  {
    title: "a CNAME takes the name",
    ...CREATE,
    ...outside(create("www CNAME a.example.net.")),
    verdict: "Conflict",
  },
  {
    title: "another set at the name changes",
    ...UPDATE,
    ...outside(create("www TXT hello")),
    verdict: APPLIED,
  },
  {
    title: "an NS to delete gets a DS",
    live: [NS],
    edits: [remove("lab NS")],
    ...outside(create(DS)),
    verdict: "DsWithoutNs",
  },
  {
    title: "a set that the user may not hide appears below a new NS",
    acl: [rule("Write", { recordTypes: ["NS"] })],
    edits: [create(NS)],
    ...outside(create("db.lab A 192.0.2.9")),
    verdict: DENIED,
  },
];

const REVOKED_RIGHTS: Row[] = [
  { title: "the user's rule is removed", ...CREATE, meanwhile: { acl: [] }, verdict: DENIED },
  { title: "Delete becomes Write", ...DELETE, meanwhile: { acl: [rule("Write")] }, verdict: DENIED },
  {
    title: "the user leaves the admin group",
    groups: { temps: ["alice"] },
    adminGroup: "temps",
    acl: [rule("Read")],
    ...UPDATE,
    meanwhile: { groups: { temps: [] } },
    verdict: DENIED,
  },
  {
    title: "the zone is no longer shared",
    shared: true,
    acl: [rule("Read")],
    ...CREATE,
    ownerGroup: "web",
    meanwhile: { shared: false },
    verdict: DENIED,
  },
  {
    title: "a name below a new NS is withheld",
    edits: [create(NS)],
    meanwhile: { acl: [rule("Delete"), rule("NoAccess", { recordMask: String.raw`secret\.lab` })] },
    verdict: DENIED,
  },
  {
    title: "the name becomes protected",
    ...CREATE,
    meanwhile: { storedPolicy: { protectedNames: [String.raw`www\..*`] } },
    verdict: PROTECTED,
  },
];

export const MEANWHILE = [...OUTSIDE_EDITS, ...REVOKED_RIGHTS];
