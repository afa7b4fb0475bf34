import { STRICT } from "../policies";
import { APPLIED, DENIED, type Row, rule, where } from "../row";
import { create, remove, update } from "../sets";

const WWW = ["www A 192.0.2.1"];
const MX = create("www MX 10 a.example.net.");

export const SHARED_ZONES: Row[] = [
  {
    title: "anyone claims an unowned set",
    live: WWW,
    edits: [update("www A 192.0.2.2")],
    ownerGroup: "web",
    verdict: APPLIED,
  },
  {
    title: "a new set is given no owner group",
    edits: [create(...WWW)],
    verdict: where("needsOwnerGroup", "MissingOwnerGroupId", APPLIED),
  },
  {
    title: "a new set is given to another's group",
    edits: [create(...WWW)],
    ownerGroup: "db",
    verdict: "NotAMemberOfOwnerGroup",
  },
  { title: "only the shared types are free", edits: [MX], ownerGroup: "web", verdict: DENIED },
  { title: "sharedTypes frees another", policy: STRICT, edits: [MX], ownerGroup: "web", verdict: APPLIED },
  {
    title: "the owner group deletes its set, whatever the rules say",
    acl: [rule("NoAccess")],
    owned: { web: WWW },
    edits: [remove("www A")],
    verdict: APPLIED,
  },
  {
    title: "another group does not update it",
    owned: { db: WWW },
    edits: [update("www A 192.0.2.2")],
    verdict: DENIED,
  },
  {
    title: "a rule lets another group update it",
    acl: [rule("Write")],
    owned: { db: WWW },
    edits: [update("www A 192.0.2.2")],
    verdict: APPLIED,
  },
  {
    title: "a rule does not let another group take it",
    acl: [rule("Write")],
    owned: { db: WWW },
    edits: [update("www A 192.0.2.2")],
    ownerGroup: "web",
    verdict: "NotAMemberOfOwnerGroup",
  },
].map((row) => ({ shared: true, acl: [], ...row }));
