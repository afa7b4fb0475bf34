import { z } from "zod";
import { matchesGlob } from "../base/glob";
import type { Name } from "../dns/name";
import type { SetRef } from "../dns/record-set";
import { parseType } from "../dns/record-type";
import { parseOwnerName } from "./spelling";

export const ignoreRuleSchema = z
  .strictObject({
    name: z
      .string()
      .min(1)
      .optional()
      .describe("The names to leave alone; * stands for any text. All if left out."),
    types: z
      .array(z.string().min(1))
      .min(1)
      .optional()
      .describe("The types to leave alone; all if left out."),
  })
  .refine(({ name, types }) => name !== undefined || types !== undefined, "expected a name, types, or both");

export type IgnoreRule = z.infer<typeof ignoreRuleSchema>;

export function ignoreMatcher(zone: Name, rules: readonly IgnoreRule[]): (set: SetRef) => boolean {
  const matchers = rules.map(({ name, types }) => ({
    // A pattern is spelled like an owner name, so that case, Unicode and a final dot work as they do there.
    glob: name === undefined || name === "*" ? "*" : parseOwnerName(name, zone),
    types: types?.map(parseType),
  }));
  return (set) =>
    matchers.some(({ glob, types }) => (!types || types.includes(set.type)) && matchesGlob(set.name, glob));
}
