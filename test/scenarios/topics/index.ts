import { APEX } from "./apex";
import { CHANGES } from "./changes";
import { NAMES } from "./names";
import { PTRS } from "./ptrs";
import { SERVER_RULES } from "./server-rules";
import { SIZE } from "./size";
import { TEXT } from "./text";

export const SCENARIOS = [...TEXT, ...NAMES, ...CHANGES, ...APEX, ...SERVER_RULES, ...SIZE, ...PTRS];
