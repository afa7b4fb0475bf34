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
import { policySchema } from "../model/policy";
import { proxiedSchema, routeShape, routingDescription } from "../model/routing";

/** What programs see of a resource or of the provider. Checks and an engine's schema both come from it. */
export interface Shape<Schema extends z.ZodObject = z.ZodObject> {
  readonly name: string;
  readonly description: string;
  /** Parsing gives the outputs of the same names. */
  readonly inputs: Schema;
  /** Outputs that the provider fills in. */
  readonly computed: z.ZodRawShape;
  /** Inputs that may hold a TSIG secret, and are secret however the program passed them. */
  readonly credentials: readonly string[];
}

const text = z.string().min(1);
const numberAsText = (value: unknown) => (typeof value === "number" ? String(value) : value);
const label = z.preprocess(numberAsText, text);
const value = z.preprocess(numberAsText, z.string());
const ttl = z.union([z.int(), text]);
const values = z
  .union([z.array(value).min(1), value])
  .transform((typed) => [typed].flat())
  .pipe(z.array(z.string()));

export const zoneName = text.describe("The zone's name, such as example.com.");
export const backend = text
  .optional()
  .describe("The backend that serves the zone. If left out: the `Zone`'s, or else the default one.");
const chosenBackend = text.describe("The backend that the resource lives on.");

export const providerShape = {
  name: "Provider",
  description: "Where dnsform writes. With no settings, it keeps zone files in ./zones.",
  inputs: z.strictObject({
    backends: z
      .record(text, backendSchema)
      .optional()
      .describe("The servers and folders to write to, by name."),
    defaultBackend: text.optional().describe("The backend of zones that name none, where there are several."),
    store: text
      .optional()
      .describe(
        "The file or postgres:// URL that keeps ownership and history: `DNSFORM_STORE`, or .dnsform/store.db.",
      ),
    policy: policySchema.optional().describe("Rules that every change must keep, beyond those of DNS."),
    actAs: text
      .optional()
      .describe("Check every change against this user's rights. If left out, anything is allowed."),
    policyFrom: text.optional().describe("A trusted manifest, which supplies the rights and the backends."),
    endpoint: text
      .optional()
      .describe("The URL of a VinylDNS API to work through; `DNSFORM_ENDPOINT` if left out."),
    accessKey: text.optional().describe("The access key for `endpoint`; `DNSFORM_ACCESS_KEY` if left out."),
    secretKey: text.optional().describe("The secret key for `endpoint`; `DNSFORM_SECRET_KEY` if left out."),
  }),
  computed: {},
  credentials: ["backends", "store", "accessKey", "secretKey"],
} satisfies Shape;

export type ProviderConfig = z.output<typeof providerShape.inputs>;

export const groupShape = {
  name: "Group",
  description: "A group of users, which can administer zones, own record sets and be named in ACL rules.",
  inputs: z.strictObject({
    name: text.describe("The name that others refer to it by."),
    ...groupSchema.shape,
  }),
  computed: {},
  credentials: [],
} satisfies Shape;

export const zoneShape = {
  name: "Zone",
  description: "A connection to a zone, and its settings. Deleting it leaves the zone's records in DNS.",
  inputs: z.strictObject({
    name: zoneName,
    ...zoneSettingsSchema.shape,
    backend: text.optional().describe("The backend that serves the zone; the default one if left out."),
    mirrors: mirrorsSchema,
    connection: connectionSchema.optional().describe("The zone's own server and key, in place of a backend."),
    transferConnection: transferSchema
      .optional()
      .describe(
        "The server and key for zone transfers, where they differ from those of `connection`; `none` asks for no transfer.",
      ),
    create: z.boolean().optional().describe("Create the zone on a backend that does so only when asked."),
    manageAcl: manageAclSchema,
    ptr: zonePtrSchema,
  }),
  computed: { backend: chosenBackend },
  credentials: ["connection", "transferConnection"],
} satisfies Shape;

export const aclRuleShape = {
  name: "AclRule",
  description: "What a group, a user or everyone may do to some of a zone's record sets.",
  inputs: z.strictObject({ zone: zoneName, ...aclRuleSchema.shape, backend }),
  computed: { backend: chosenBackend },
  credentials: [],
} satisfies Shape;

const valuesDescription = "Each record's data as master-file text. A TXT value is the text as typed.";
const route = z.strictObject({
  values: values.describe(valuesDescription),
  ttl: ttl.optional().describe("How long resolvers may cache it; the set's `ttl` if left out."),
  ...routeShape,
});

export const optionsShape = {
  routing: z.record(z.string(), route).optional().describe(routingDescription),
  proxied: proxiedSchema,
  autoTtl: z.boolean().optional().describe("The host chooses the TTL, in place of `ttl`."),
};

const record = z.strictObject({
  name: label.describe("The name, relative to the zone unless it ends in a dot or the zone; @ is the apex."),
  type: text.describe("The type, such as A, MX or TYPE65280."),
  ttl: ttl.optional().describe("How long resolvers may cache it: seconds, 1h30m or PT1H; 3600 if left out."),
  values: values.optional().describe(valuesDescription),
  ...optionsShape,
  ownerGroup: text.optional().describe("The group that owns the set in a shared zone."),
  ptr: ptrSchema,
  exclusive: exclusiveSchema,
});
const overwrite = z
  .boolean()
  .optional()
  .describe("Take over a live set that has no owner, whatever it holds.");

export const heldPtrsSchema = z
  .array(
    z.object({
      zone: text.describe("The reverse zone."),
      backend: text.describe("The reverse zone's backend."),
      name: text.describe("The absolute name."),
      ttl: z.int().describe("How long resolvers may cache it, in seconds."),
      values: z.array(text).describe("The names that it points at."),
      ownerGroup: record.shape.ownerGroup,
    }),
  )
  .optional()
  .describe("The PTRs that the resource keeps for its addresses.");

export const recordSetShape = {
  name: "RecordSet",
  description: "All the records of one name and type.",
  inputs: z.strictObject({ zone: zoneName, ...record.shape, backend, overwrite }),
  computed: {
    backend: chosenBackend,
    ttl: z.int().describe("How long resolvers may cache it, in seconds."),
    values: z.array(z.string()).describe(`${valuesDescription} Empty with \`routing\`.`),
    fqdn: text.describe("The absolute name, in lower case and with a final dot."),
    ptrs: heldPtrsSchema,
  },
  credentials: [],
} satisfies Shape;

export const zoneRecordsShape = {
  name: "ZoneRecords",
  description:
    "Many record sets of one zone, for zones too large for a resource each. Deleting it removes only those that it lists.",
  inputs: z.strictObject({
    zone: zoneName,
    records: z.array(record).describe("The record sets, in any order."),
    ptr: zonePtrSchema,
    backend,
    manage: z
      .enum(MANAGE_MODES)
      .optional()
      .describe("With `all`, sets that nobody owns are deleted unless listed; `declared` if left out."),
    ignore: z.array(ignoreRuleSchema).optional().describe("The sets to leave alone."),
    allowMassDelete: z
      .boolean()
      .optional()
      .describe("Let one update delete a large share of the zone, or every listed set."),
    overwrite,
  }),
  computed: {
    backend: chosenBackend,
    undeclared: z
      .array(text)
      .describe("With `manage: all`, the sets that the last refresh found and the next update deletes."),
    ptrs: heldPtrsSchema,
  },
  credentials: [],
} satisfies Shape;
