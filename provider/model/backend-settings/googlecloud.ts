import { z } from "zod";
import { endpointSchema, secretSchema } from "./fields";

export const googlecloudSchema = z
  .strictObject({
    type: z.literal("googlecloud"),
    project: z
      .string()
      .regex(/^(?:[a-z0-9.-]+:)?[a-z0-9][a-z0-9-]*$/, "must be a project's ID, such as my-project")
      .describe("The ID of the Google Cloud project that holds the zones."),
    token: secretSchema
      .optional()
      .describe("An OAuth access token, in place of Application Default Credentials."),
    endpoint: endpointSchema.optional().describe("The URL of the Cloud DNS API, in place of Google's."),
    private: z.boolean().optional().describe("Use only private managed zones, or only public ones."),
    network: z
      .string()
      .regex(
        /^(?:(?:https:\/\/\S+\/)?projects\/[^\s/]+\/global\/networks\/)?[a-z][a-z0-9-]*$/,
        "must be a network's name, or projects/PROJECT/global/networks/NAME",
      )
      .optional()
      .describe("Use only the private managed zones of this VPC network, and create zones in it."),
    managedZone: z
      .string()
      .regex(/^[a-z](?:[a-z0-9-]{0,61}[a-z0-9])?$/, "must be a managed zone's name, such as example-com")
      .optional()
      .describe("Use only the managed zone with this name."),
    wait: z
      .boolean()
      .optional()
      .describe("Wait until Cloud DNS reports each write as done; true if left out."),
  })
  .refine((config) => !config.network || config.private !== false, {
    path: ["private"],
    message: "must be true or left out, since a network is given",
  });

export type GooglecloudConfig = z.infer<typeof googlecloudSchema>;
