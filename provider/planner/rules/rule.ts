import type { SetMap } from "../../dns/record-set";
import type { Finding } from "../../model/finding";
import type { ZoneRef } from "../../model/governance";
import type { Holdings } from "../../model/owner";
import type { Policy } from "../../model/policy";
import type { ServerPolicy } from "../../model/server-policy";
import type { Authority } from "../authority";
import type { PlannedChange } from "../plan";
import type { Captures } from "./captures";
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

export interface Scene extends Terms, Holdings {
  readonly zone: ZoneRef;
  /** Of the changes that are judged together, those at a name where a CNAME, NS or DS changes. */
  readonly changes: () => SetMap<PlannedChange>;
  readonly captured: Captures;
}

/** Prepares for one zone, and then judges each change to it. */
export type Rule = (scene: Scene) => (change: PlannedChange) => Finding | Finding[] | undefined;
