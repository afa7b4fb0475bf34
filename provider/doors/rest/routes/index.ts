import type { Route } from "../route";
import { BATCH_ROUTES } from "./batches";
import { GROUP_ROUTES } from "./groups";
import { RECORD_ROUTES } from "./records";
import { STATUS_ROUTES } from "./status";
import { USER_ROUTES } from "./users";
import { ZONE_ROUTES } from "./zones";

export const ROUTES: readonly Route[] = [
  ...STATUS_ROUTES,
  ...USER_ROUTES,
  ...GROUP_ROUTES,
  ...ZONE_ROUTES,
  ...RECORD_ROUTES,
  ...BATCH_ROUTES,
];
