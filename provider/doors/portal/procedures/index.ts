import { ACCOUNT_PROCEDURES } from "./account";
import { ADMIN_PROCEDURES } from "./admin";
import { GROUP_PROCEDURES } from "./groups";
import { HISTORY_PROCEDURES } from "./history";
import { RECORD_PROCEDURES } from "./records";
import { REQUEST_PROCEDURES } from "./requests";
import { RULE_PROCEDURES } from "./rules";
import { SEARCH_PROCEDURES } from "./search";
import { SESSION_PROCEDURES } from "./session";
import { TRANSFER_PROCEDURES } from "./transfers";
import { ZONE_PROCEDURES } from "./zones";

export const PROCEDURES = {
  ...SEARCH_PROCEDURES,
  ...SESSION_PROCEDURES,
  ...ACCOUNT_PROCEDURES,
  ...ADMIN_PROCEDURES,
  ...GROUP_PROCEDURES,
  ...ZONE_PROCEDURES,
  ...RULE_PROCEDURES,
  ...RECORD_PROCEDURES,
  ...HISTORY_PROCEDURES,
  ...TRANSFER_PROCEDURES,
  ...REQUEST_PROCEDURES,
};

export type Procedures = typeof PROCEDURES;
