import { z } from "zod";
import { type Problem, problemsOf } from "../base/problems";
import { labelsOf, type Name } from "../dns/name";
import { targetsOf } from "../dns/rdata";
import type { SetRef } from "../dns/record-set";
import { parseType } from "../dns/record-type";
import { addressOf, isReverse, parseRange } from "../dns/reverse";
import { spellings } from "./access/mask";
import { compilePattern } from "./access/pattern";
import type { SetChange } from "./change";
import { describeSet } from "./validation";

const list = z.array(z.string().min(1)).optional();

export const policySchema = z.strictObject({
  minTtl: z.int().min(0).optional().describe("The lowest TTL, in seconds, that a change may set."),
  dottedNames: z
    .boolean()
    .optional()
    .describe("False refuses new names of several labels, but for SRV, TXT, NAPTR and PTR."),
  reverseZoneTypes: list.describe("The only types that reverse zones may be given."),
  approvedNameServers: list.describe("Patterns for the servers that NS records may name; all if left out."),
  maxBatchSize: z.int().min(1).optional().describe("The most record changes in one batch."),
  massDeletePercent: z
    .int()
    .min(0)
    .max(100)
    .optional()
    .describe("The share of a zone's sets that one run may delete unasked; 30 if left out."),
  massDeleteCount: z
    .int()
    .min(0)
    .optional()
    .describe("The number of sets that one run may delete whatever their share; 3 if left out."),
  protectedNames: list.describe(
    "Patterns for absolute names, or address ranges for PTRs, that nobody may change.",
  ),
  sharedTypes: list.describe(
    "The types that anyone may claim in a shared zone; A, AAAA, CNAME, PTR and TXT if left out.",
  ),
});

export type Policy = z.infer<typeof policySchema>;

const DOTTED_TYPES = ["SRV", "TXT", "NAPTR", "PTR"];

export function sharedTypesOf({ sharedTypes = ["A", "AAAA", "CNAME", "PTR", "TXT"] }: Policy): string[] {
  return sharedTypes.map(parseType);
}

/** Faults that the schema cannot see, each with its property. */
export function checkPolicy(policy: Policy, prefix = ""): Problem[] {
  const readers = {
    reverseZoneTypes: parseType,
    sharedTypes: parseType,
    approvedNameServers: nameMatcher,
    protectedNames: nameMatcher,
  };
  return Object.entries(readers).flatMap(([key, read]) =>
    (policy[key as keyof typeof readers] ?? []).flatMap((text, index) => {
      try {
        read(text);
        return [];
      } catch (error) {
        return problemsOf(error, { property: `${prefix}${key}[${index}]` });
      }
    }),
  );
}

/** The policy judges only what changes, so that it can be brought in over zones that break it. */
export function policyJudge(policy: Policy): (change: SetChange, zone: Name) => Problem | undefined {
  const { minTtl = 0, dottedNames = true } = policy;
  const isProtected = protectionOf(policy);
  const approved = policy.approvedNameServers?.map(nameMatcher);
  const reverseTypes = policy.reverseZoneTypes?.map(parseType);

  return (change, zone) => {
    const { name, type, before, after } = change;
    const breach = (code: string, cause: string, fix: string) => ({
      code,
      message: `${describeSet(change)} ${cause}`,
      fix,
    });
    if (isProtected(change)) {
      return breach(
        "HighValueDomainError",
        "is protected by the policy",
        "take it out of protectedNames first",
      );
    }
    if (!after) return undefined;
    if (after.ttl < minTtl)
      return breach("InvalidTTL", `has a TTL of ${after.ttl}`, `use at least ${minTtl}, the policy's minTtl`);
    if (reverseTypes && isReverse(zone) && !reverseTypes.includes(type)) {
      return breach(
        "RecordInReverseZoneError",
        "is in a reverse zone",
        `use one of ${reverseTypes.join(", ")}`,
      );
    }
    const mayBeDotted = dottedNames || before || DOTTED_TYPES.includes(type) || isReverse(zone);
    if (!mayBeDotted && labelsOf(name).length > labelsOf(zone).length + 1) {
      return breach(
        "DottedNameError",
        `has several labels below ${zone}`,
        "use one label, or a zone of its own",
      );
    }
    if (type !== "NS" || !approved) return undefined;
    const present = before ? targetsOf(before) : [];
    const stranger = targetsOf(after).find(
      (server) => !present.includes(server) && !approved.some((matches) => matches(server)),
    );
    return (
      stranger &&
      breach("NotApprovedNSError", `names ${stranger}`, "use one of the policy's approvedNameServers")
    );
  };
}

export function protectionOf({ protectedNames = [] }: Policy): (set: SetRef) => boolean {
  const matchers = protectedNames.map(nameMatcher);
  return ({ name }) => matchers.some((matches) => matches(name));
}

export function batchSizeProblems(size: number, { maxBatchSize = Infinity }: Policy): Problem[] {
  if (size <= maxBatchSize) return [];
  const message = `the batch has ${size} changes, and the policy allows ${maxBatchSize}`;
  return [{ code: "ChangeLimitExceeded", message, fix: "apply fewer at a time" }];
}

export function nameMatcher(source: string): (name: Name) => boolean {
  const range = parseRange(source);
  if (range) {
    return (name) => {
      const address = addressOf(name);
      return address !== undefined && range.contains(address);
    };
  }
  const matches = compilePattern(source);
  return (name) => [name, name.slice(0, -1)].flatMap(spellings).some(matches);
}
