import { parseName } from "../../dns/name";
import type { SetRef } from "../../dns/record-set";
import { type Finding, finding } from "../../model/finding";
import { anyName } from "../../model/policy";
import type { Rule, Terms } from "./rule";

export const reviewRule: Rule = (scene) => {
  const { zone, profile, serverPolicy } = scene;
  const zones = profile.reviews ? serverPolicy?.reviewZones : [];
  return zones?.some((name) => parseName(name) === zone.name) ? needsReview : reviewedName(scene);
};

/** The part of the rule that needs no zone. */
export function reviewedName({ profile, serverPolicy }: Terms): (set: SetRef) => Finding | undefined {
  const isReviewed = anyName(profile.reviews ? serverPolicy?.reviewNames : []);
  return (set) => (isReviewed(set.name) ? needsReview(set) : undefined);
}

/** Whether changes that break no rule must wait for a reviewer all the same. */
export function alwaysReviewed(
  sets: readonly Pick<SetRef, "type">[],
  { profile, serverPolicy }: Terms,
): boolean {
  return profile.reviewsDelegations && !!serverPolicy?.manualReview && sets.some(({ type }) => type === "NS");
}

function needsReview(set: SetRef): Finding {
  return finding(set, "RecordRequiresManualReview", "requires manual review", "send a batch");
}
