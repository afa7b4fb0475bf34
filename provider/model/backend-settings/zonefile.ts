import { z } from "zod";
import { text } from "./fields";

export const zonefileSchema = z.strictObject({
  type: z.literal("zonefile"),
  directory: text.default("zones").describe("The folder that holds one ZONE.zone file for each zone."),
  rewrite: z
    .boolean()
    .optional()
    .describe("Allow rewriting a file whose comments, $INCLUDE or $GENERATE lines would be lost."),
});

export type ZonefileConfig = z.infer<typeof zonefileSchema>;
