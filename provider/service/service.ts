import type { Problem } from "../base/problems";
import type { Name } from "../dns/name";
import type { SetMap, SetRef } from "../dns/record-set";
import type { ConfiguredBackend } from "../model/backend-config";
import type { BatchStatus, ChangeStatus } from "../model/batch";
import type { SetChange } from "../model/change";
import type { Declarations } from "../model/declarations";
import type { ZoneRef } from "../model/governance";
import type { KnownGroup, KnownRule, KnownZone } from "../model/known";
import type { Owner } from "../model/owner";
import type { Plan } from "../planner/plan";

/** All that the front doors know. Every method throws a `UserError` for what a user can put right. */
export interface Service {
  /** Compares the declarations with live DNS and the store. Writes nothing. */
  plan(run: Run): Promise<Plan>;

  /** Applies a plan made from `run`. It throws if nothing was sent; later failures are in the report. */
  apply(plan: Plan, run: Run): Promise<BatchReport>;

  /** Plans and applies in one step, for Pulumi, which has shown its own preview. Throws unless it completes. */
  converge(run: Run): Promise<Plan>;

  /** The view of a zone that a resource means: on the backend it names, the store's, or the default one. */
  findZone(name: Name, backend?: string): Promise<ZoneRef>;

  /** A zone's live sets, or at least those of `refs` that exist. */
  readRecords(zone: ZoneRef, refs?: readonly SetRef[]): Promise<SetMap>;

  group(name: string): Promise<KnownGroup | undefined>;
  zone(zone: ZoneRef): Promise<KnownZone | undefined>;
  rules(zone: ZoneRef): Promise<KnownRule[]>;

  close(): Promise<void>;
}

export interface ServiceOptions {
  readonly backends: ReadonlyMap<string, ConfiguredBackend>;
  readonly defaultBackend?: string;
  /** The store's file. It is created by the first write. */
  readonly store: string;
}

export interface Run {
  readonly owner: Owner;
  readonly declared: Declarations;
  /** What this owner last applied: a resource's state, or an earlier manifest. */
  readonly previous?: Declarations;
  /** Limits the run to these zones. Groups are left as they are. */
  readonly onlyZones?: readonly ZoneRef[];
  /** Take over live sets that have no owner, whatever they hold. */
  readonly overwrite?: boolean;
  readonly comment?: string;
}

export interface BatchReport {
  /** Absent where there was nothing to record. */
  readonly id?: string;
  readonly status: BatchStatus;
  readonly problems: readonly Problem[];
  /** After a `PartialFailure`: the changes that stand, or may. */
  readonly standing: readonly StandingChange[];
}

export interface StandingChange {
  readonly zone: ZoneRef;
  readonly change: SetChange;
  readonly status: Extract<ChangeStatus, "Complete" | "Unknown">;
}
