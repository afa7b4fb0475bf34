import type { SetRef } from "../../dns/record-set";
import { finding } from "../../model/finding";
import type { Rule } from "./rule";

/** The sets to read, for `delegationRule` to judge changes to these. */
export function withCompanions(refs: readonly SetRef[]): readonly SetRef[] {
  const companions = refs.filter(companionOf).map(companionOf) as SetRef[];
  return companions.length > 0 ? [...refs, ...companions] : refs;
}

function companionOf({ name, type }: SetRef): SetRef | undefined {
  return type === "NS" ? { name, type: "DS" } : type === "DS" ? { name, type: "NS" } : undefined;
}

/** A DS stands only beside an NS. BIND drops it with its delegation, without a word. */
export const delegationRule: Rule =
  ({ live, changes, profile }) =>
  (change) => {
    const { name, type, before, after } = change;
    const companion = companionOf(change);
    if (!companion) return undefined;
    const stands = changes().has(companion) ? changes().get(companion)?.after : live.has(companion);
    if (type === "NS" && before && !after && stands) {
      const message = `the NS set of ${name} would be deleted while its DS stays`;
      const fix = "remove the DS too, or keep the NS";
      return { code: "DsWithoutNs", message, fix, set: { name, type }, rival: "DS" };
    }
    return type === "DS" && after && !stands && profile.refusesLoneDs
      ? finding(change, "DsWithoutNs", "has no NS set beside it", "delegate the name first")
      : undefined;
  };
