import { z } from "zod";
import { endpointSchema, secretSchema } from "./fields";

export const azureSchema = z.strictObject({
  type: z.literal("azure"),
  subscription: z
    .string()
    .regex(
      /^[\da-fA-F]{8}(?:-[\da-fA-F]{4}){3}-[\da-fA-F]{12}$/,
      "must be the subscription's ID, not its name",
    )
    .describe("The ID of the Azure subscription."),
  resourceGroup: z
    .string()
    .regex(/^[^\s/\\?#%]*[^\s/\\?#%.]$/, "must be the name of a resource group")
    .describe("The Azure resource group that holds the zones."),
  private: z.boolean().optional().describe("Use Azure Private DNS in place of the public zones."),
  token: secretSchema.optional().describe("An access token; Azure's usual credentials if left out."),
  endpoint: endpointSchema
    .optional()
    .describe("The URL of Resource Manager, in place of the public cloud's."),
  maxValuesPerSet: z
    .int()
    .positive()
    .optional()
    .describe("How many values Azure allows in a set, where its support has raised that from 20."),
  pace: z.boolean().optional().describe("Keep within Azure's published request rates; true if left out."),
});

export type AzureConfig = z.infer<typeof azureSchema>;
