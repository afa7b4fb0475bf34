import type { Route } from "../route";

export const ZONE_ROUTES: readonly Route[] = [];
