import type { Backend } from "../backends/registry";
import type { Problem } from "../base/problems";
import type { Governance } from "../planner/governance";
import type { Changes, Plan } from "../planner/plan";
import type { Run } from "./service";

/** A server that keeps the records, groups, zones and rules. The store then keeps only who owns what. */
export interface Remote {
  /** Serves every zone. Its `create` means that the run declares the zone, and so may connect it. */
  readonly backend: Backend;
  /** The store's entries, with the server's values in those that are the run's. */
  refresh(stored: Governance, run: Run): Promise<Governance>;
  /** What the server would refuse, as far as it tells, and the names of its groups if the changes name any. */
  judge(changes: Changes): Promise<{ refusals: Problem[]; warnings: Problem[]; groups: string[] }>;
  /** Writes what must come before the records. Gives the plan with what the server really held. */
  prepare(plan: Plan): Promise<Plan>;
  /** Removes the zones and groups, which must outlast their records. */
  finish(plan: Plan): Promise<void>;
}
