import { type Problem, throwIfAny } from "../../base/problems";
import { type RecordSet, SetMap, type SetRef } from "../../dns/record-set";
import type { DeclaredSet } from "../../model/declarations";
import { byZone, ruleKey, zoneKey, type ZoneRef } from "../../model/governance";
import { describeValues } from "../../model/set-options";
import { describeSet } from "../../model/validation";
import type { Plan } from "../../planner/plan";
import { sweepingOnly } from "../../resources/sweeping-only";
import type { Binding, ResourceRun } from "../../resources/writer";
import { type Ledger, setKey } from "./ledger";

/** What one resource's step has been told of the plan. */
export interface Agreed {
  /** The keys of the sets that are to stay when it gives them up. */
  readonly handedOver?: readonly string[];
  readonly twins?: readonly string[];
  /** The only undeclared sets that it may delete. Any, if left out. */
  readonly strays?: readonly string[];
  /** What it may delete or overwrite of others', to the byte. Anything, if left out. */
  readonly displaced?: readonly string[];
}

/** A live set that a plan deletes, overwrites or adopts, and that no resource here is known to hold. */
export interface Foreign {
  readonly zone: ZoneRef;
  readonly set: RecordSet;
}

/** Binds a step to Terraform's plan. */
export class Terms implements Binding {
  /** What the preview found, if it got that far. */
  plan?: Plan;
  #isSibling: (owner: string) => boolean = () => false;

  constructor(
    private readonly ledger: Ledger,
    private readonly agreed: Agreed,
  ) {}

  limit(whole: ResourceRun): ResourceRun {
    const { ledger, agreed } = this;
    const run = agreed.strays ? sweepingOnly(whole, agreed.strays) : whole;
    const { owner, declared, previous } = run;
    this.#isSibling = owner.isSibling;
    const [lists, handedOver, twins] = [
      byZone(declared.records),
      new Set(agreed.handedOver),
      new Set(agreed.twins),
    ];
    const declares = (zone: ZoneRef, set: SetRef) => !!lists.get(zoneKey(zone))?.sets.has(set);

    // A set that waits for its heir keeps its mark, by which the next run knows it if this one dies. And one that a
    // twin holds too may be deleted at any moment, so nothing is expected of it.
    const isLeftOut = (zone: ZoneRef, set: DeclaredSet) =>
      declares(zone, set)
        ? ledger.hasTwin(owner.id, zone, set)
        : handedOver.has(setKey(zone, set)) ||
          (ledger.hasHeir(owner.id, zone, set) && !ledger.hasTwin(owner.id, zone, set));
    const left = new Set<string>();
    const held = previous?.records.flatMap((list) => {
      const out = new SetMap([...list.sets].filter((set) => isLeftOut(list.zone, set)));
      for (const set of out) if (!declares(list.zone, set)) left.add(setKey(list.zone, set));
      if (out.size === 0) return list;
      const sets = new SetMap([...list.sets].filter((set) => !out.has(set)));
      return sets.size > 0 ? { ...list, sets } : [];
    });
    const records = declared.records.map((list) => ({
      ...list,
      ignores: (set: SetRef) => list.ignores(set) || (left.size > 0 && left.has(setKey(list.zone, set))),
    }));
    const declaredElsewhere = (zone: ZoneRef, set: SetRef) =>
      owner.declaredElsewhere(zone, set) ||
      (twins.size > 0 && twins.has(setKey(zone, set)) && !declares(zone, set));
    return {
      ...run,
      profile: "plannedResources",
      owner: { ...owner, adoptsEqual: true, declaredElsewhere },
      declared: { ...declared, records },
      previous: previous && held && { ...previous, records: held },
    };
  }

  show(plan: Plan): void {
    throwIfAny(plan.warnings.filter(({ code }) => code === "WaitsForDelete").map(neverGivenUp));
    this.plan = plan;
  }

  approve(plan: Plan): void {
    this.show(plan);
    if (!this.agreed.displaced) return;
    const shown = new Set(this.agreed.displaced);
    const unseen = [...this.overwritten().map(describeForeign), ...this.removedRules()];
    throwIfAny(unseen.filter((line) => !shown.has(line)).map(notPlanned));
  }

  /** The foreign sets that the plan deletes or changes. */
  overwritten(): Foreign[] {
    return (this.plan?.zones ?? []).flatMap(({ zone, changes }) =>
      changes.flatMap(({ before: set, share, former }) => {
        const isMarked = !former || (!!former.owner && this.#isSibling(former.owner));
        return set && !share && !isMarked && !this.ledger.isHeld(zone, set) ? { zone, set } : [];
      }),
    );
  }

  /** The sets that are already as declared, and that no resource here has been heard to hold. */
  adopted(): Foreign[] {
    return (this.plan?.zones ?? []).flatMap(({ zone, claims }) =>
      claims.filter((set) => !set.share && !this.ledger.isHeld(zone, set)).map((set) => ({ zone, set })),
    );
  }

  removedRules(): string[] {
    return (this.plan?.governance ?? []).flatMap((change) =>
      change.kind === "aclRule" && change.before && !change.after
        ? `the ${change.before.accessLevel} rule ${ruleKey(change.before)}`
        : [],
    );
  }
}

export function describeForeign({ zone, set }: Foreign): string {
  return `${describeSet(set)} on ${zone.backend}, TTL ${set.ttl}: ${describeValues(set).join(", ")}`;
}

/** Terraform does not come back to a resource, so a set cannot be left to wait. */
function neverGivenUp({ message, place }: Problem): Problem {
  return {
    code: "CnameIsNotUniqueError",
    message: `${message}, but no such step is in sight`,
    fix: "remove the other set first, since a CNAME must be alone at its name",
    place,
  };
}

function notPlanned(line: string): Problem {
  const message = `the plan did not show that this would be lost: ${line}`;
  return { code: "Conflict", message, fix: "run terraform plan again" };
}
