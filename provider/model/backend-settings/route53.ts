import { z } from "zod";
import { endpointSchema, text } from "./fields";

export const route53Schema = z
  .strictObject({
    type: z.literal("route53"),
    region: text
      .optional()
      .describe(
        "The AWS region, which picks the partition; AWS_REGION, the profile's or us-east-1 if left out.",
      ),
    endpoint: endpointSchema.optional().describe("The URL of the Route 53 and STS APIs, in place of AWS's."),
    profile: text.optional().describe("The AWS profile that supplies the credentials."),
    roleArn: text.optional().describe("An IAM role to assume."),
    externalId: text.optional().describe("The external ID that the role asks for."),
    private: z.boolean().optional().describe("Use only private hosted zones, or only public ones."),
    vpc: z
      .strictObject({ id: text.describe("The VPC's ID."), region: text.describe("The VPC's region.") })
      .optional()
      .describe("Use only the private hosted zones of this VPC, and create zones in it."),
    zoneId: text.optional().describe("Use only the hosted zone with this ID."),
    wait: z
      .boolean()
      .optional()
      .describe("Wait until Route 53's name servers all have each write; true if left out."),
  })
  .refine((config) => !config.vpc || config.private !== false, {
    path: ["private"],
    message: "must be true or left out, since a vpc is given",
  });

export type Route53Config = z.infer<typeof route53Schema>;
