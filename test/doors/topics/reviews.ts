import { REVIEWING, REVIEWING_ZONES } from "../policies";
import { APPLIED, DENIED, NEEDS_REVIEW, type Row, rule, where } from "../row";
import { create, remove } from "../sets";

const REVIEWED = where("reviews", NEEDS_REVIEW, APPLIED);

// A batch needs an owner group to wait for a review.
export const REVIEWS: Row[] = [
  { title: "a reviewed name gets a set", edits: [create("login A 192.0.2.1")], verdict: REVIEWED },
  {
    title: "a reviewed set is deleted",
    live: ["login A 192.0.2.1"],
    edits: [remove("login A")],
    verdict: REVIEWED,
  },
  {
    title: "other edits wait with a reviewed one",
    edits: [create("key.mail TXT hello"), create("www A 192.0.2.1"), create("login A 192.0.2.2")],
    verdict: REVIEWED,
  },
  { title: "other names need none", edits: [create("www A 192.0.2.1")], verdict: APPLIED },
  {
    title: "a reviewed zone gets a set",
    policy: REVIEWING_ZONES,
    edits: [create("www A 192.0.2.1")],
    verdict: REVIEWED,
  },
  {
    title: "a review is no way round a missing right",
    acl: [rule("Read")],
    approved: true,
    edits: [create("login A 192.0.2.1")],
    verdict: DENIED,
  },
  {
    title: "a name is delegated",
    edits: [create("lab NS ns1.example.net.")],
    verdict: where("reviewsDelegations", NEEDS_REVIEW, APPLIED),
  },
  {
    title: "a delegation takes over a reviewed set",
    live: ["pay.shop A 192.0.2.1"],
    edits: [create("shop NS ns1.example.net.")],
    verdict: REVIEWED,
  },
].map((row) => ({ policy: REVIEWING, ownerGroup: "web", ...row }));
