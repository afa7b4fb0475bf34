import { APPLIED, DENIED, OPERATOR, type Row, rule, where } from "../row";
import { create, remove, update } from "../sets";

export const EDITS: Row[] = [
  { title: "a set is created", edits: [create("www A 192.0.2.1", "www A 192.0.2.2")], verdict: APPLIED },
  {
    title: "a set gets other values and another TTL, and its neighbours stay",
    live: ["www A 192.0.2.1", "www A 192.0.2.2", "www TXT hello", "db A 192.0.2.9"],
    edits: [update("www 60 A 192.0.2.2", "www 60 A 192.0.2.3")],
    verdict: APPLIED,
  },
  {
    title: "a set is deleted, by a name in another case",
    live: ["www A 192.0.2.1", "www TXT hello"],
    edits: [remove("WWW A")],
    verdict: APPLIED,
  },
  {
    title: "the operator creates, updates and deletes at once, and needs no rule",
    as: OPERATOR,
    acl: [],
    live: ["@ MX 10 a.example.net.", "old TXT bye"],
    edits: [create("www AAAA 2001:db8::1"), update("@ MX 20 b.example.net."), remove("old TXT")],
    verdict: APPLIED,
  },
  {
    title: "one refused edit stops the others",
    acl: [rule("Write", { recordMask: "www" })],
    edits: [create("www A 192.0.2.1"), create("db A 192.0.2.2")],
    allOrNothing: true,
    verdict: DENIED,
  },
  {
    title: "a name that is no host name is written",
    edits: [create("a+b TXT hello")],
    verdict: APPLIED,
  },
  {
    title: "what is absent is deleted",
    edits: [remove("www A")],
    verdict: where("refusesRedundantEdits", "RecordDoesNotExist", APPLIED),
  },
  {
    title: "what is present is added",
    live: ["www A 192.0.2.1"],
    edits: [create("www A 192.0.2.1")],
    verdict: where("refusesRedundantEdits", "RecordAlreadyExists", APPLIED),
  },
  {
    title: "a create does not replace other data",
    live: ["www A 192.0.2.1"],
    edits: [create("www A 192.0.2.2")],
    verdict: "RecordAlreadyExists",
  },
  {
    title: "a set is given two TTLs",
    edits: [create("www 600 A 192.0.2.1", "www 60 A 192.0.2.2")],
    verdict: where("refusesSecondTtl", "InvalidTTL", APPLIED),
  },
];
