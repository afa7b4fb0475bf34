import { createHash } from "node:crypto";
import type { User } from "../../model/user";
import { describeSet } from "../../model/validation";
import type { QueuedChange } from "../queue/jobs";
import { Refusal } from "../refusal";
import type { Validated } from "./validate";

/** What the sound changes of a request come to, as far as its requester or a reviewer may read it. */
export function shownChanges({ queued, findings, hidden }: Validated, reader: User): QueuedChange[] {
  const faulty = new Set(findings.map(({ set }) => describeSet(set)));
  return [...queued].flatMap(([id, change]) =>
    faulty.has(describeSet(change)) || (hidden.has(id) && !reader.role) ? [] : change,
  );
}

export function planDigest(changes: readonly QueuedChange[]): string {
  const facts = changes.map(({ zoneId, before, after }) => JSON.stringify([zoneId, before, after]));
  return createHash("sha256").update(facts.sort().join("\n")).digest("hex");
}

/** A delete of a whole set takes whatever the set holds, which may be more than was shown. */
export function requireSamePlan(changes: readonly QueuedChange[], expected: string | undefined): void {
  if (expected !== undefined && expected !== planDigest(changes))
    throw new Refusal("conflict", "the records have changed since this plan was shown").explained({
      fix: "go back, and look at the new plan",
    });
}
