import { z } from "zod";
import type { Problem } from "../base/problems";
import { parseServerAddress } from "../dns/server-address";
import { compilePattern } from "./access/pattern";
import { checkPolicy, nameMatcher, policySchema, type TextCheck } from "./policy";

const text = z.string().min(1);
const list = z.array(text).optional();

/** A manifest's `policy:`, with the keys that only `serve` reads. */
export const serverPolicySchema = policySchema.extend({
  allowedServers: list.describe(
    "The servers, as host or host:port, that a user's zone connection may name; none if left out.",
  ),
  connectZones: z
    .strictObject({
      groups: list.describe("The groups whose members may; anyone if left out."),
      names: list.describe("Patterns for the zones' names; any if left out."),
    })
    .optional()
    .describe("Who may connect which zones through the API; anyone any if left out."),
  emailDomains: list.describe(
    "The domains of groups' and zones' addresses; * stands for any start. All if left out.",
  ),
  emailDots: z.int().min(1).optional().describe("The most dots in such a domain."),
  syncDelay: z.int().min(0).optional().describe("The seconds between two syncs of a zone; 600 if left out."),
  manualReview: z
    .boolean()
    .optional()
    .describe("Let a batch that only needs a person's consent wait for a reviewer."),
  scheduledChanges: z
    .boolean()
    .optional()
    .describe("Let a batch name a time before which it cannot be approved."),
  reviewNames: list.describe(
    "Patterns for absolute names, or address ranges for PTRs, whose changes need a review.",
  ),
  reviewZones: list.describe("The zones whose changes need a review."),
  globalAcls: z
    .array(z.strictObject({ groups: z.array(text), names: z.array(text) }))
    .optional()
    .describe("Gives these groups Delete, in batches, on the absolute names that match."),
});

export type ServerPolicy = z.infer<typeof serverPolicySchema>;

/** VinylDNS's rules, which hold under `serve` unless the manifest sets others. */
export const UPSTREAM_POLICY = {
  minTtl: 30,
  dottedNames: false,
  reverseZoneTypes: ["PTR", "CNAME", "TXT", "NS", "SOA", "DS"],
  maxBatchSize: 1000,
  syncDelay: 600,
  manualReview: true,
  scheduledChanges: true,
} satisfies ServerPolicy;

export function checkServerPolicy(policy: ServerPolicy): Problem[] {
  return checkPolicy(policy, "", [
    ["allowedServers", policy.allowedServers, parseServerAddress],
    ["connectZones.names", policy.connectZones?.names, nameMatcher],
    ["reviewNames", policy.reviewNames, nameMatcher],
    ...(policy.globalAcls ?? []).map(({ names }, index): TextCheck => [
      `globalAcls[${index}].names`,
      names,
      compilePattern,
    ]),
  ]);
}
