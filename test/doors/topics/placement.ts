import { APPLIED, type Row, where } from "../row";
import { create, remove, update } from "../sets";

export const PLACEMENT: Row[] = [
  {
    title: "a CNAME cannot join other data",
    live: ["www TXT hello"],
    edits: [create("www CNAME a.example.net.")],
    verdict: "CnameIsNotUniqueError",
  },
  {
    title: "other data cannot join a CNAME",
    live: ["www CNAME a.example.net."],
    edits: [create("www A 192.0.2.1")],
    verdict: "CnameIsNotUniqueError",
  },
  {
    title: "a CNAME and other data cannot come together",
    edits: [create("www CNAME a.example.net."), create("www A 192.0.2.1")],
    allOrNothing: true,
    verdict: "CnameIsNotUniqueError",
  },
  {
    title: "an A gives way to a CNAME",
    live: ["www A 192.0.2.1"],
    edits: [remove("www A"), create("www CNAME a.example.net.")],
    verdict: APPLIED,
  },
  {
    title: "the apex takes no CNAME",
    edits: [create("@ CNAME a.example.net.")],
    verdict: "CnameAtZoneApexError",
  },
  {
    title: "a CNAME points at an address",
    edits: [create("www CNAME 192.0.2.1.")],
    verdict: where("refusesCnameToAddress", "CnameToAddress", APPLIED),
  },
  {
    title: "the apex NS is changed",
    as: "ops",
    edits: [update("@ NS ns1.example.net.")],
    verdict: where("fixesApexNs", "ApexNsFixed", APPLIED),
  },
  {
    title: "a PTR stands at an address",
    reverse: true,
    edits: [create("7 PTR www.example.net.")],
    verdict: APPLIED,
  },
  {
    title: "a new PTR stands in a forward zone",
    edits: [create("printers PTR www.example.net.")],
    verdict: where("refusesStrayPtr", "StrayPtr", APPLIED),
  },
  {
    title: "a new PTR stands at a name that is no address",
    reverse: true,
    edits: [create("printers PTR www.example.net.")],
    verdict: where("refusesStrayPtr", "StrayPtr", APPLIED),
  },
];
