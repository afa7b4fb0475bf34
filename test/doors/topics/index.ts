import { USUAL } from "../policies";
import { ACCESS } from "./access";
import { DELEGATIONS } from "./delegations";
import { EDITS } from "./edits";
import { MEANWHILE } from "./meanwhile";
import { PLACEMENT } from "./placement";
import { POLICY } from "./policy";
import { PTRS } from "./ptrs";
import { REVIEWS } from "./reviews";
import { SHARED_SETS } from "./shared-sets";
import { SHARED_ZONES } from "./shared-zones";
import { CAPTURES } from "./captures";

const TOPICS = {
  edits: EDITS,
  placement: PLACEMENT,
  delegations: DELEGATIONS,
  policy: POLICY,
  reviews: REVIEWS,
  access: ACCESS,
  "shared zones": SHARED_ZONES,
  "shared sets": SHARED_SETS,
  captures: CAPTURES,
  meanwhile: MEANWHILE,
  "automatic PTRs": PTRS,
};

export const ROWS = Object.entries(TOPICS).flatMap(([topic, rows]) =>
  rows.map((row) => ({ policy: USUAL, ...row, title: `${topic}: ${row.title}` })),
);
