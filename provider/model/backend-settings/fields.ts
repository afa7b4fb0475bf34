import { z } from "zod";

export const text = z.string().min(1);

export const endpointSchema = z
  .string()
  .regex(/^https?:\/\/[^\s/@]+(?:\/\S*)?$/, "must be an http or https URL");

export const secretSchema = z
  .union([text, z.strictObject({ env: text }), z.strictObject({ file: text })])
  .describe("The secret itself, or the environment variable or file that holds it.");

export type SecretConfig = z.infer<typeof secretSchema>;
