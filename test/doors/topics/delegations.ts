import { APPLIED, OPERATOR, type Row, where } from "../row";
import { create, remove, update } from "../sets";

const DS_DATA = `DS 12345 13 2 ${"ab".repeat(32)}`;
export const NS = "lab NS ns1.example.net.";
export const DS = `lab ${DS_DATA}`;

export const DELEGATIONS: Row[] = [
  { title: "an NS without a DS is deleted", live: [NS], edits: [remove("lab NS")], verdict: APPLIED },
  {
    title: "an NS cannot go while its DS stays",
    live: [NS, DS],
    edits: [remove("lab NS")],
    verdict: "DsWithoutNs",
  },
  {
    title: "not even the operator deletes an NS while its DS stays",
    as: OPERATOR,
    live: [NS, DS],
    edits: [remove("lab NS")],
    verdict: "DsWithoutNs",
  },
  { title: "the DS goes alone", live: [NS, DS], edits: [remove("lab DS")], verdict: APPLIED },
  {
    title: "both go, the NS first",
    live: [NS, DS],
    edits: [remove("lab NS"), remove("lab DS")],
    verdict: APPLIED,
  },
  {
    title: "both go, the DS first",
    live: [NS, DS],
    edits: [remove("lab DS"), remove("lab NS")],
    verdict: APPLIED,
  },
  {
    title: "the NS is replaced whole, and its DS stays",
    live: [NS, DS],
    edits: [update("lab NS ns2.example.net.")],
    verdict: APPLIED,
  },
  { title: "a DS joins its NS", live: [NS], edits: [create(DS)], verdict: APPLIED },
  { title: "both come, the DS first", edits: [create(DS), create(NS)], verdict: APPLIED },
  {
    title: "a new DS needs an NS",
    edits: [create(DS)],
    verdict: where("refusesLoneDs", "DsWithoutNs", "NotReadBack"),
  },
  { title: "the apex takes no DS", edits: [create(`@ ${DS_DATA}`)], verdict: "MisplacedRecord" },
];
