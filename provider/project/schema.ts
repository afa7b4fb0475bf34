import { z } from "zod";
import { backendSchema } from "../model/backend-config";
import { connectionSchema, transferSchema } from "../model/backend-settings/rfc2136";
import {
  exclusiveSchema,
  ignoreRuleSchema,
  MANAGE_MODES,
  manageAclSchema,
  mirrorsSchema,
  ptrSchema,
  zonePtrSchema,
} from "../model/declarations";
import { aclRuleSchema, groupSchema, zoneSettingsSchema } from "../model/governance";
import { notifySchema } from "../model/notify-config";
import { locationSchema, proxiedSchema, routeShape, routingDescription } from "../model/routing";
import { serverPolicySchema } from "../model/server-policy";
import { signInSchema } from "../model/sign-in-config";

// The readers take their keys from these shapes, so a key cannot be known to them and unknown to editors.

const text = z.string().min(1);
const ttl = text.describe("Seconds, or a duration such as 1h30m, 1w2d or PT1H.");
const values = z.array(z.string()).describe("Each value as it is written in a master file.");
const mapOf = <Value extends z.ZodType>(value: Value) => z.record(z.string(), value).nullish();

export const routeSchema = z.strictObject({
  values,
  ttl: ttl.optional(),
  ...routeShape,
  location: z
    .union([z.literal("default"), locationSchema])
    .optional()
    .describe("It answers those who ask from here; with `default`, all that no other route serves."),
});

export const longSetSchema = z.strictObject({
  ttl: ttl.optional().describe("Seconds, a duration such as 1h30m, or `auto` to let the host choose."),
  values: values.optional(),
  routing: z.record(z.string(), routeSchema).optional().describe(routingDescription),
  proxied: proxiedSchema,
  ownerGroup: text.optional().describe("The group that owns the set in a shared zone."),
  ptr: ptrSchema,
  exclusive: exclusiveSchema,
});

const typesSchema = z.record(
  z.string(),
  z.union([values, longSetSchema.required({ values: true }), longSetSchema.required({ routing: true })]),
);

export const zoneSchema = z.strictObject({
  name: text.optional().describe("The zone's name, where its key is only a label."),
  backend: text.optional().describe("The name of the zone's backend."),
  mirrors: mirrorsSchema,
  connection: connectionSchema.optional().describe("A server for this zone alone, in place of a backend."),
  transferConnection: transferSchema.optional().describe("Where transfers differ from updates."),
  create: z.boolean().optional().describe("Create the zone on a backend that does so only when asked."),
  acl: z.array(aclRuleSchema).optional().describe("Who may change which records."),
  manageAcl: manageAclSchema,
  ...zoneSettingsSchema.shape,
  ttl: ttl.optional(),
  ptr: zonePtrSchema,
  manage: z.enum(MANAGE_MODES).optional().describe("Which undeclared record sets are deleted."),
  ignore: z.array(ignoreRuleSchema).optional().describe("Record sets to leave alone."),
  records: mapOf(typesSchema).describe('Names, such as www or "@", then types, then values.'),
  recordsFrom: z.array(text).optional().describe("YAML, JSON or master files with more records."),
});

export const manifestSchema = z.strictObject({
  zones: mapOf(zoneSchema.nullable()).describe("The zones, by name."),
  backends: mapOf(backendSchema).describe("Where zones live, by a name of your choice."),
  defaultBackend: text.optional().describe("The backend of zones that name none."),
  groups: mapOf(groupSchema).describe("The groups, by name."),
  owner: text.optional().describe("Who owns what this manifest makes; its path if left out."),
  policy: serverPolicySchema.nullish().describe("Rules that every change must keep."),
  notify: notifySchema.optional().describe("Where to send drift and batch results."),
  signIn: signInSchema.optional().describe("How users sign in to the portal of serve."),
});

/** Top-level keys that are not read: room for anchors, and the pointer that editors follow in JSON. */
export const FREE_KEY = /^x-|^\$schema$/;
