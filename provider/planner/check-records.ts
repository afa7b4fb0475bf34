import { type RecordSet, SetMap } from "../dns/record-set";
import type { Finding } from "../model/finding";
import type { Holdings } from "../model/owner";
import type { PlannedChange, ZonePlan } from "./plan";
import { Captures } from "./rules/captures";
import { cnameRule } from "./rules/cname";
import { delegationRule } from "./rules/delegation";
import { guardedNamesRule, removability } from "./rules/guarded-names";
import { optionsRule } from "./rules/options";
import { placementRule } from "./rules/placement";
import { policyRule } from "./rules/policy";
import { ownerGroupRule, rightsExaminer } from "./rules/record-rights";
import { reviewRule } from "./rules/review";
import type { Rule, Terms } from "./rules/rule";

const RULES: readonly Rule[] = [
  policyRule,
  placementRule,
  cnameRule,
  delegationRule,
  optionsRule,
  ownerGroupRule,
  guardedNamesRule,
  reviewRule,
];

export interface Verdict {
  /** Without what the actor may not see or claim. */
  readonly plan: ZonePlan;
  readonly refusals: Finding[];
}

/** Judges a zone's changes by the actor's rights and by every rule, for any door. */
export function checkRecords(plan: ZonePlan, holdings: Holdings, terms: Terms): Verdict {
  let index: SetMap<PlannedChange> | undefined;
  const scene = {
    ...terms,
    ...holdings,
    zone: plan.zone,
    captured: new Captures(plan.zone, plan.changes, holdings, removability(plan.zone, holdings, terms)),
    changes: () => (index ??= neighbourly(plan.changes)),
  };
  const judges = RULES.map((rule) => rule(scene));
  const refusals: Finding[] = [];
  const judge = (change: PlannedChange) => {
    for (const findingsOn of judges) {
      const found = findingsOn(change);
      if (found) refusals.push(...[found].flat());
    }
  };
  if (!terms.authority) {
    plan.changes.forEach(judge);
    return { plan, refusals };
  }

  const examine = rightsExaminer(scene, terms.authority);
  const changes = plan.changes.map((change) => {
    const { level, denial } = examine(change);
    // A change that is denied gets no other finding, which could tell what the set holds.
    if (denial) refusals.push(denial);
    else judge(change);
    return denial && level === "NoAccess" ? conceal(change) : change;
  });
  // A manifest may list other teams' sets unchanged. That is allowed, but makes none of them the actor's.
  const claims = plan.claims.filter((claim) => {
    const { denial, regroups } = examine({ ...claim, share: undefined, before: claim, after: claim });
    if (denial && regroups) refusals.push(denial);
    return !denial;
  });
  return { plan: { ...plan, changes, claims }, refusals };
}

/** An index of all changes would take a tenth of a large apply's memory. */
function neighbourly(changes: readonly PlannedChange[]): SetMap<PlannedChange> {
  const names = new Set<string>();
  for (const { name, type } of changes)
    if (type === "CNAME" || type === "NS" || type === "DS") names.add(name);
  return new SetMap(changes.filter(({ name }) => names.has(name)));
}

export function conceal<Change extends PlannedChange>(change: Change): Change {
  const blank = (set: RecordSet | null) => set && { name: set.name, type: set.type, ttl: 0, rdata: [] };
  return {
    ...change,
    share: undefined,
    before: blank(change.before),
    after: blank(change.after),
    hidden: true,
  };
}
