import { z } from "zod";
import type { Place } from "../../base/problems";
import { type SecretConfig, text } from "./fields";

export const moduleSchema = z.strictObject({
  type: z.literal("module"),
  module: text.describe("The backend's code: a path that starts with ./ or ../, or a package's name."),
  settings: z.record(z.string(), z.unknown()).optional().describe("The settings that the module asks for."),
  timeout: z
    .int()
    .min(1)
    .max(86_400)
    .optional()
    .describe("The seconds that one call of the module may take; 600 if left out."),
});

export type ModuleConfig = z.infer<typeof moduleSchema>;

/** A module, as the manifest or program that names it sees it. */
export interface ModuleSource {
  readonly place: Place;
  /** What to import, and the folder that it is looked for from. */
  readonly specifier: string;
  readonly directory: string;
  /** Throws the faults of the settings, each with its place. */
  readonly readSettings: (schema: z.ZodType) => unknown;
  /** Adds to a secret's setting the text of its file, where a git revision holds that. */
  readonly withHeldFile?: (setting: SecretConfig) => SecretConfig;
}

export function isPath(specifier: string): boolean {
  return /^(?:\.{0,2}[\\/]|[a-z]:[\\/])/i.test(specifier);
}
