import type { Problem } from "../base/problems";
import type { Name } from "../dns/name";
import type { RecordSet, SetRef } from "../dns/record-set";
import type { Change, SetChange } from "../model/change";
import type { AclRule, Group, Zone, ZoneRef } from "../model/governance";

/** Plain data without secrets, so that it can be saved, rendered, inverted and checked again. */
export interface Plan {
  readonly owner: string;
  readonly governance: readonly GovernanceChange[];
  /** One for each zone whose records were compared, changed or not. */
  readonly zones: readonly ZonePlan[];
  readonly warnings: readonly Problem[];
  /** What `apply` refuses unless the run gives its consent. */
  readonly cautions: readonly Caution[];
  /** The store has never seen this owner, so governance changes only fill it in and are no difference. */
  readonly firstRun: boolean;
}

export interface Caution extends Problem {
  readonly consent: "overwrite";
}

/** Deleting a zone abandons it: DNS keeps its records. */
export type GovernanceChange =
  | ({ readonly kind: "group" } & Change<Group>)
  | ({ readonly kind: "zone" } & Change<Zone>)
  | ({ readonly kind: "aclRule"; readonly zone: ZoneRef } & Change<AclRule>);

export interface ZonePlan {
  readonly zone: ZoneRef;
  readonly changes: readonly PlannedChange[];
  /** Declared sets that are already right in DNS, and that the store is to record as this owner's. */
  readonly claims: readonly Claim[];
  /** Sets that stop being this owner's with no write to DNS. */
  readonly releases: readonly SetRef[];
  /** The zone is declared but does not exist yet, and its backend will create it. */
  readonly missing: boolean;
}

export interface PlannedChange extends SetChange {
  /** The live set was not this owner's, and held other data. */
  readonly takeover?: true;
  readonly ownerGroup?: string;
}

export interface Claim extends RecordSet {
  readonly ownerGroup?: string;
}

export function changesRecords(plan: Plan): boolean {
  return plan.zones.some(({ changes }) => changes.length > 0);
}

/** Whether a pipeline should count the plan as a difference. */
export function hasDifferences(plan: Plan): boolean {
  return changesRecords(plan) || (!plan.firstRun && plan.governance.length > 0);
}

export function touchedNames({ changes, claims }: ZonePlan): Name[] {
  return [...new Set([...changes, ...claims].map(({ name }) => name))];
}
