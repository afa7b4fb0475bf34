import { describeRule, strengthOf } from "../../model/access/rights";
import { type AclRule, ruleKey } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import { sameFields } from "../../planner/governance";
import type { WireRule } from "../../vinyldns/schemas";
import type { Call } from "../context";
import { type Directory, reading } from "../directory";
import { describeOwner, ownerNotice } from "../owner-notice";
import { type Explanation, Refusal } from "../refusal";
import { administered, visible } from "./access";
import { editRules } from "./edit";
import { currentRules, readRules, withRule } from "./rules";

/** With both, one rule replaces the other in one step, so that nobody is without it meanwhile. */
export interface RuleRevision {
  readonly remove?: AclRule;
  readonly add?: Omit<WireRule, "userId"> & { readonly userName?: string };
}

export const listRules = reading(async (directory, id: string) => {
  const rules = await currentRules(directory, visible(directory, directory.zone(id)));
  return rules.map((rule) => {
    const isOverridden = strongerThan(rule, rules) !== undefined;
    return {
      rule,
      groupId: directory.groupNamed(rule.group)?.id,
      declared: isOverridden ? undefined : ownerNotice(ownerOf(directory, id, rule), "this rule"),
      isOverridden,
    };
  });
});

export function reviseRules(call: Call, id: string, revision: RuleRevision) {
  return editRules(call, id, async (directory, rules) => (await revised(directory, rules, revision)).rules);
}

/** Makes every check of `reviseRules`, and stores nothing. */
export const previewRules = reading(async (directory, id: string, revision: RuleRevision) => {
  const known = administered(directory, id);
  const { rules, added } = await revised(directory, await currentRules(directory, known), revision);
  const warnings = [
    ...declaredWarnings(directory, known, revision.remove, added),
    ...overlapWarnings(rules, revision.remove, added),
  ];
  if (added && !(added.user ?? added.group) && added.accessLevel !== "NoAccess" && !known.zone.shared)
    warnings.push({
      code: "Everyone",
      message: "every user will see this private zone, and the names in it",
    });
  return { before: revision.remove, after: added, warnings };
});

async function revised(directory: Directory, current: readonly AclRule[], { remove, add }: RuleRevision) {
  const kept = current.filter((rule) => !sameFields(rule, remove ?? null));
  if (remove && kept.length === current.length)
    throw new Refusal("conflict", "the rule has been changed or deleted meanwhile; look at the rules again");
  if (!add) return { rules: kept };
  const { userName, ...input } = add;
  const userId = userName === undefined ? undefined : (await directory.userIds([userName]))(userName);
  const [added] = (await readRules(directory, [{ ...input, userId }], current)) as [AclRule];
  if (kept.some((rule) => sameFields(rule, added)))
    throw new Refusal("conflict", "the zone has this rule already");
  return { rules: remove ? [...kept, added] : withRule(kept, added), added };
}

function declaredWarnings(directory: Directory, known: KnownZone, removed?: AclRule, added?: AclRule) {
  const owner = [removed, added].map((rule) => rule && ownerOf(directory, known.id, rule)).find(Boolean);
  const warnings = [ownerNotice(owner, "this rule") ?? []].flat();
  const declarer = known.declaredBy.find(Boolean);
  if (added && declarer && !ownerOf(directory, known.id, added))
    warnings.push({
      code: "UndeclaredRights",
      message: `${describeOwner(declarer)} declares the zone without this rule. Its next apply will warn of the rule, or remove it if the zone has manageAcl: all`,
    });
  return warnings;
}

/** Of the rules that cover the same records for the same people, only the strongest counts. */
function overlapWarnings(rules: readonly AclRule[], removed?: AclRule, added?: AclRule): Explanation[] {
  return rules.flatMap((rule) => {
    const winner = strongerThan(rule, rules);
    if (winner && [rule, winner].includes(added as AclRule))
      return {
        code: "Overridden",
        message: `the rule "${describeRule(rule)}" will have no effect, since "${describeRule(winner)}" overrides it`,
      };
    return !winner && rule !== added && removed && strongerThan(rule, [removed])
      ? { code: "Uncovered", message: `the rule "${describeRule(rule)}" will take effect in its place` }
      : [];
  });
}

function strongerThan(rule: AclRule, rules: readonly AclRule[]): AclRule | undefined {
  return rules.find((other) => strengthOf(other) > strengthOf(rule) && sameScope(other, rule));
}

function ownerOf({ rules }: Directory, id: string, rule: AclRule): string | undefined {
  return rules.find((known) => known.zoneId === id && sameScope(known.rule, rule))?.owner || undefined;
}

function sameScope(a: AclRule, b: AclRule): boolean {
  // A zone may have a thousand rules, and most pairs differ in these.
  return (
    a.group === b.group && a.user === b.user && a.recordMask === b.recordMask && ruleKey(a) === ruleKey(b)
  );
}
