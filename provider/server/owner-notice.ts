import { engineOf } from "../model/engines";
import type { Explanation } from "./refusal";

/** `the manifest dnsform.yaml`, or `the stack prod of web` for a resource's URN. */
export function describeOwner(owner: string): string {
  return engineOf(owner)?.describe(owner) ?? `the manifest ${owner}`;
}

/** Warns that a change made by hand will not last. Nothing, for what no manifest or stack owns. */
export function ownerNotice(owner: string | null | undefined, what: string): Explanation | undefined {
  if (!owner) return undefined;
  const next = engineOf(owner)?.nextRun ?? "its next apply";
  return {
    code: "Declared",
    message: `${describeOwner(owner)} declares ${what}, and ${next} will undo any change made here`,
    fix: "make the change there for it to last",
  };
}
