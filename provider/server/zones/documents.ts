import type { AclRule } from "../../model/governance";
import type { Collection } from "../../store/store";

/** What the API knows of a zone beyond the model. A zone that only a manifest has touched has none. */
export interface ZoneNotes {
  readonly id: string;
  readonly created?: string;
  readonly updated?: string;
  readonly latestSync?: string;
  /** The store's copy of the records has yet to be filled. */
  readonly syncing?: boolean;
  /** As it was given, even where a connection overrides it. */
  readonly backendId?: string;
  readonly connectionName?: string;
  readonly transferName?: string;
  /** Every rule, those that lose to another with the same `ruleKey` too. Groups may be renamed, so go by id. */
  readonly rules?: readonly AclRule[];
}

export interface Schedule {
  readonly zoneId: string;
  readonly expression: string;
  /** A user's name. */
  readonly requestor: string;
  /** Absent once the expression has no time left. */
  readonly due?: string;
}

export const ZONE_NOTES: Collection<ZoneNotes> = { kind: "zone", keysOf: ({ id }) => ({ id }) };

export const SCHEDULES: Collection<Schedule> = {
  kind: "syncSchedule",
  keysOf: ({ zoneId }) => ({ id: zoneId }),
};
