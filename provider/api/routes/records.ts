import type { Route } from "../route";

export const RECORD_ROUTES: readonly Route[] = [];
