import { APPLIED, DENIED, type Row } from "../row";
import { create, remove, update } from "../sets";

const HELD = { live: ["www A {net}.1"] };
const ITS_PTR = ["1 PTR www.{zone}."];

export const PTRS: Row[] = [
  {
    title: "a new address gets its PTR",
    edits: [create("www A {net}.1")],
    ptrs: { after: ITS_PTR },
    verdict: APPLIED,
  },
  {
    title: "a PTR follows its address",
    ...HELD,
    edits: [update("www A {net}.2")],
    ptrs: { live: ITS_PTR, after: ["2 PTR www.{zone}."] },
    verdict: APPLIED,
  },
  {
    title: "a PTR goes with its address, and its neighbour stays",
    ...HELD,
    edits: [remove("www A")],
    ptrs: { live: [...ITS_PTR, "9 PTR db.{zone}."], after: ["9 PTR db.{zone}."] },
    verdict: APPLIED,
  },
  {
    title: "without a right in the reverse zone, the address is not written either",
    edits: [create("www A {net}.1")],
    ptrs: { acl: [] },
    verdict: DENIED,
  },
  {
    title: "no reverse zone holds the address",
    edits: [create("www A 192.0.2.1")],
    ptrs: {},
    verdict: "NoReverseZone",
  },
];
