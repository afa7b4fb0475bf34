import { APEX } from "./apex";
import { CHANGES } from "./changes";
import { NAMES } from "./names";
import { PTRS } from "./ptrs";
import { SERVER_RULES } from "./server-rules";
import { SHARED_SETS } from "./shared-sets";
import { SIZE } from "./size";
import { TEXT } from "./text";

export const SCENARIOS = [
  ...TEXT,
  ...NAMES,
  ...CHANGES,
  ...APEX,
  ...SERVER_RULES,
  ...SIZE,
  ...PTRS,
  ...SHARED_SETS,
];
