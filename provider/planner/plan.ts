import { groupBy } from "../base/group-by";
import type { Problem } from "../base/problems";
import type { Rdata, RecordSet, SetRef } from "../dns/record-set";
import type { SetChange } from "../model/change";
import { distinctZones, zoneKey, type ZoneRef } from "../model/governance";
import type { GovernanceChange } from "../model/history";
import type { Mark } from "../model/owner";

/** Plain data without secrets, so that it can be saved, rendered, inverted and checked again. */
export interface Plan {
  readonly owner: string;
  /** The time that a resource's state gives this claim. Any other is made when it is recorded. */
  readonly claimedAt?: number;
  readonly takesOver?: boolean;
  readonly governance: readonly GovernanceChange[];
  /** One for each zone whose records were compared, changed or not. */
  readonly zones: readonly ZonePlan[];
  readonly warnings: readonly Problem[];
  /** What access rules and the policy forbid. A plan that has any can be shown, but not applied. */
  readonly refusals: readonly Problem[];
  /** Why some zones are missing, in a run that keeps going. */
  readonly failures?: readonly (Problem & { readonly zone: ZoneRef })[];
  /** What `apply` refuses unless the run gives its consent. */
  readonly cautions: readonly Caution[];
  /** The store has never seen this owner, so governance changes only fill it in and are no difference. */
  readonly firstRun: boolean;
}

export interface Caution extends Problem {
  readonly consent: "overwrite" | "allowMassDelete";
}

type Consents = { readonly [Consent in Caution["consent"]]?: boolean };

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
  /** The actor has no access, so both sides are blank. */
  readonly hidden?: true;
  readonly ownerGroup?: string;
  /** The set's mark before the change, unless that is the plan's owner with this `ownerGroup`. */
  readonly former?: Mark;
  /** Only the owner group changes, so nothing is written to DNS. */
  readonly storeOnly?: true;
  /** Whose the set becomes, where a rollback gives it back, or its owner leaves it to the signer. */
  readonly holder?: string | null;
  /** The set's owner group gives it to one that asked for it, and that the actor need not be in. */
  readonly handedOver?: boolean;
}

export interface Claim extends RecordSet {
  /** Of a shared set: the values that are claimed. */
  readonly share?: readonly Rdata[];
  readonly ownerGroup?: string;
}

export type Changes = Pick<Plan, "governance" | "zones">;

export function planOf(owner: string, parts: Partial<Plan>): Plan {
  const empty = { governance: [], zones: [], warnings: [], refusals: [], cautions: [], firstRun: false };
  return { owner, ...empty, ...parts };
}

export function zonePlanOf(zone: ZoneRef, changes: readonly PlannedChange[]): ZonePlan {
  return { zone, changes, claims: [], releases: [], missing: false };
}

/** One plan for each zone that these changes are in. */
export function zonePlansOf(changes: readonly (PlannedChange & { zone: ZoneRef })[]): ZonePlan[] {
  const zones = groupBy(changes, ({ zone }) => zoneKey(zone));
  return [...zones.values()].map((own) => zonePlanOf((own[0] as { zone: ZoneRef }).zone, own));
}

/** The zones of these changes. */
export function touchedZones({ zones, governance }: Changes): ZoneRef[] {
  return distinctZones([
    ...zones.map(({ zone }) => zone),
    ...governance.flatMap((change) => zoneOf(change) ?? []),
  ]);
}

/** Those of them that a run must locate. Abandoning a zone needs no way to reach it. */
export function zonesToReach({ zones, governance }: Changes): ZoneRef[] {
  return touchedZones({ zones, governance: governance.filter(({ after }) => after) });
}

/** The cautions that a run has not consented to. */
export function lackingConsent(cautions: readonly Caution[], run: Consents): Caution[] {
  return cautions.filter(({ consent }) => !run[consent]);
}

/** All that stops a run from applying the plan. */
export function objectionsTo({ failures = [], refusals, cautions }: Plan, run: Consents): Problem[] {
  return [...failures, ...refusals, ...lackingConsent(cautions, run)];
}

export function changesRecords(plan: Plan): boolean {
  return plan.zones.some(({ changes }) => changes.length > 0);
}

export function regroups({ after, ownerGroup, former }: PlannedChange): boolean {
  return after !== null && ownerGroup !== former?.ownerGroup;
}

export function writesOf({ changes }: Pick<ZonePlan, "changes">): readonly PlannedChange[] {
  return changes.some(({ storeOnly }) => storeOnly) ? changes.filter(({ storeOnly }) => !storeOnly) : changes;
}

/** The part of a plan in which DNS differs from the declarations. */
export function driftOf(plan: Plan): Plan {
  const consents = new Set(plan.cautions.map(({ code }) => code));
  const zones = plan.zones.map((zone) => ({ ...zone, changes: writesOf(zone) }));
  return {
    ...plan,
    zones,
    governance: [],
    refusals: [],
    warnings: plan.warnings.filter(({ code }) => !consents.has(code)),
  };
}

/** Whether a pipeline should count the plan as a difference. */
export function hasDifferences(plan: Plan): boolean {
  return changesRecords(plan) || (!plan.firstRun && plan.governance.length > 0);
}

/** The zone that a change concerns, unless it is to a group. */
export function zoneOf(change: GovernanceChange): ZoneRef | null {
  if (change.kind === "group") return null;
  return change.kind === "zone" ? (change.after ?? change.before) : change.zone;
}
