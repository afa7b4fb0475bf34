import { z } from "zod";
import { type Problem, problemsOf } from "../base/problems";
import type { Name } from "../dns/name";
import { parseType } from "../dns/record-type";
import { parseRange } from "../dns/reverse";
import { spellings } from "./access/mask";
import { compilePattern } from "./access/pattern";

const text = z.string().min(1);
const list = z.array(text).optional();

export const policySchema = z.strictObject({
  minTtl: z.int().min(0).optional().describe("The lowest TTL, in seconds, that a change may set."),
  dottedNames: z
    .boolean()
    .optional()
    .describe("False refuses new names of several labels, but for SRV, TXT, NAPTR and PTR."),
  dottedHosts: z
    .array(
      z.strictObject({ zone: text, users: list, groups: list, types: z.array(text), dots: z.int().min(0) }),
    )
    .optional()
    .describe(
      "Lets these users and groups create names with up to so many dots, in the zones that match a glob.",
    ),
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

export function sharedTypesOf({ sharedTypes = ["A", "AAAA", "CNAME", "PTR", "TXT"] }: Policy): string[] {
  return sharedTypes.map(parseType);
}

/** A property, its texts, and what throws on a faulty one. */
export type TextCheck = [string, readonly string[] | undefined, (text: string) => unknown];

/** Faults that the schema cannot see, each with its property. */
export function checkPolicy(policy: Policy, prefix = "", more: readonly TextCheck[] = []): Problem[] {
  const checks: TextCheck[] = [
    ["reverseZoneTypes", policy.reverseZoneTypes, parseType],
    ["sharedTypes", policy.sharedTypes, parseType],
    ["approvedNameServers", policy.approvedNameServers, nameMatcher],
    ["protectedNames", policy.protectedNames, nameMatcher],
    ...(policy.dottedHosts ?? []).map(({ types }, index): TextCheck => [
      `dottedHosts[${index}].types`,
      types,
      parseType,
    ]),
    ...more,
  ];
  return checks.flatMap(([property, texts = [], read]) =>
    texts.flatMap((text, index) => {
      try {
        read(text);
        return [];
      } catch (error) {
        return problemsOf(error, { property: `${prefix}${property}[${index}]` });
      }
    }),
  );
}

/** Whether a name matches any of these patterns and address ranges. */
export function anyName(sources: readonly string[] = []): (name: Name) => boolean {
  const matchers = sources.map(nameMatcher);
  return (name) => matchers.some((matches) => matches(name));
}

export function nameMatcher(source: string): (name: Name) => boolean {
  const range = parseRange(source);
  if (range) return range.covers;
  const matches = compilePattern(source);
  return (name) => [name, name.slice(0, -1)].flatMap(spellings).some(matches);
}
