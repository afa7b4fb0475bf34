import type { SetMap } from "../../dns/record-set";
import type { Finding } from "../../model/finding";
import type { ZoneRef } from "../../model/governance";
import type { KnownSet } from "../../model/owner";
import type { Policy } from "../../model/policy";
import type { ServerPolicy } from "../../model/server-policy";
import type { Authority } from "../authority";
import type { PlannedChange } from "../plan";
import type { Profile } from "./profiles";

/** Who asks for a change, through which door, and under which policies. */
export interface Terms {
  readonly profile: Profile;
  /** The run's own. The one that the store keeps for a zone is in `authority`. */
  readonly policies: readonly Policy[];
  /** Absent where the operator is acting. */
  readonly authority?: Authority;
  /** Only a server's own policy may grant rights or ask for reviews. */
  readonly serverPolicy?: ServerPolicy;
}

/** What DNS and the store hold of a zone, or of the part that some changes concern. */
export interface Holdings {
  readonly live: SetMap;
  readonly known: SetMap<KnownSet>;
}

export interface Scene extends Terms, Holdings {
  readonly zone: ZoneRef;
  /** The changes that are judged together. */
  readonly changes: () => SetMap<PlannedChange>;
}

/** Prepares for one zone, and then judges each change to it. */
export type Rule = (scene: Scene) => (change: PlannedChange) => Finding | Finding[] | undefined;
