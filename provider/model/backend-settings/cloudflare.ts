import { z } from "zod";
import { endpointSchema, secretSchema } from "./fields";

export const cloudflareSchema = z.strictObject({
  type: z.literal("cloudflare"),
  token: secretSchema.optional().describe("An API token; CLOUDFLARE_API_TOKEN if left out."),
  account: z
    .string()
    .regex(/^[0-9a-f]{32}$/, "must be an account's ID, which is 32 hexadecimal digits")
    .optional()
    .describe("Use only the zones of the Cloudflare account with this ID, and create zones in it."),
  endpoint: endpointSchema.optional().describe("The URL of the API, in place of Cloudflare's."),
});

export type CloudflareConfig = z.infer<typeof cloudflareSchema>;
