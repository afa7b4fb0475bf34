import type { Route } from "../route";

export const BATCH_ROUTES: readonly Route[] = [];
