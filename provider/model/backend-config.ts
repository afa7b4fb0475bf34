import { z } from "zod";
import { UserError } from "../base/problems";

const text = z.string().min(1);

export const secretSchema = z
  .union([text, z.strictObject({ env: text }), z.strictObject({ file: text })])
  .describe("The secret itself, or the environment variable or file that holds it.");

export const keySchema = z
  .union([
    z.strictObject({
      name: text.describe("The key's name, as the server knows it."),
      algorithm: text.optional().describe("From hmac-md5 to hmac-sha512; hmac-sha256 if left out."),
      secret: secretSchema,
    }),
    z.strictObject({ file: text.describe("A key file as tsig-keygen writes it.") }),
  ])
  .describe("The TSIG key that signs every request.");

const tlsSchema = z
  .strictObject({
    ca: text
      .optional()
      .describe("A PEM file of the authorities to trust; those that Node trusts if left out."),
    cert: text.optional().describe("A PEM file with the client certificate."),
    key: text.optional().describe("A PEM file with the client certificate's private key."),
    serverName: text.optional().describe("The name in the server's certificate; its host if left out."),
  })
  .describe("Talk to the server over TLS 1.3, on port 853 unless the server names another.");

const kerberosSchema = z
  .strictObject({
    principal: text
      .optional()
      .describe("Who signs, as NAME@REALM; the keytab's first or the ticket cache's if left out."),
    keytab: text.optional().describe("A keytab file with the principal's key."),
    password: secretSchema.optional().describe("The principal's password, in place of a keytab."),
    service: text.optional().describe("The server's principal; DNS/ and the server's host if left out."),
  })
  .refine(({ keytab, password }) => !keytab || !password, "keep one of keytab and password")
  .refine(({ principal, password }) => principal ?? !password, "add the principal whose password it is")
  .describe(
    "Sign through Kerberos (GSS-TSIG), in place of a key. With no keytab or password, the ticket cache is used.",
  );

export const connectionSchema = z.strictObject({
  server: text.describe("The server as host, host:port or [IPv6]:port; port 53 if left out."),
  key: keySchema.optional(),
  kerberos: kerberosSchema.optional(),
  tls: tlsSchema.optional(),
});

export const transferSchema = z.union([
  z.literal("none"),
  connectionSchema.partial().extend({
    key: z
      .union([z.literal("none"), ...keySchema.options])
      .optional()
      .describe("The TSIG key that signs transfers, or `none` where they are allowed by address."),
  }),
]);

export const rfc2136Schema = connectionSchema.extend({
  type: z.literal("rfc2136"),
  transfer: transferSchema
    .optional()
    .describe(
      "The server and key for zone transfers, where they differ from those for updates; `none` asks for no transfer.",
    ),
});

export const zonefileSchema = z.strictObject({
  type: z.literal("zonefile"),
  directory: text.default("zones").describe("The folder that holds one ZONE.zone file for each zone."),
  rewrite: z
    .boolean()
    .optional()
    .describe("Allow rewriting a file whose comments, $INCLUDE or $GENERATE lines would be lost."),
});

export const route53Schema = z
  .strictObject({
    type: z.literal("route53"),
    region: text
      .optional()
      .describe(
        "The AWS region, which picks the partition; AWS_REGION, the profile's or us-east-1 if left out.",
      ),
    endpoint: z
      .string()
      .regex(/^https?:\/\/[^\s/@]+(?:\/\S*)?$/, "must be an http or https URL")
      .optional()
      .describe("The URL of the Route 53 and STS APIs, in place of AWS's."),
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

export const backendSchema = z.discriminatedUnion("type", [rfc2136Schema, zonefileSchema, route53Schema]);

/** By the fields that name them, the text of files that came from a git revision. It stands in for the disk's. A keytab is in base64. */
export interface HeldFiles {
  readonly held?: Readonly<Partial<Record<"file" | "ca" | "cert" | "key" | "keytab", string>>>;
}

export type SecretConfig = z.infer<typeof secretSchema>;
export type KeyConfig = z.infer<typeof keySchema>;
export type TlsConfig = z.infer<typeof tlsSchema> & HeldFiles;
export type KerberosConfig = z.infer<typeof kerberosSchema> & HeldFiles;
export type ConnectionConfig = z.infer<typeof connectionSchema>;
export type Rfc2136Config = z.infer<typeof rfc2136Schema>;
export type ZonefileConfig = z.infer<typeof zonefileSchema>;
export type Route53Config = z.infer<typeof route53Schema>;
export type BackendConfig = z.infer<typeof backendSchema>;

/** A backend's settings, and the folder that the paths in them are relative to. */
export interface ConfiguredBackend {
  readonly config: BackendConfig;
  readonly baseDirectory: string;
}

export interface BackendChoices {
  readonly backends: ReadonlyMap<string, ConfiguredBackend>;
  readonly defaultBackend?: string;
  /** The backends are a server's, so any name may be one. */
  readonly anyBackend?: boolean;
}

/** With no backend configured, zones are files in `zones/`. */
export function withEmbeddedDefault(
  backends: ReadonlyMap<string, ConfiguredBackend>,
  baseDirectory: string,
): ReadonlyMap<string, ConfiguredBackend> {
  if (backends.size > 0) return backends;
  return new Map([["files", { config: zonefileSchema.parse({ type: "zonefile" }), baseDirectory }]]);
}

export function chooseBackend(
  named: string | undefined,
  { backends, defaultBackend, anyBackend }: BackendChoices,
): string {
  const names = [...backends.keys()];
  const chosen = named ?? defaultBackend ?? (names.length === 1 ? names[0] : undefined);
  if (anyBackend) return chosen ?? "server";
  if (chosen !== undefined && backends.has(chosen)) return chosen;
  const choices = names.join(", ");
  throw new UserError(
    chosen === undefined
      ? {
          code: "AmbiguousBackend",
          message: `there are several backends (${choices}) and none is chosen`,
          fix: "set backend here, or defaultBackend",
        }
      : {
          code: "UnknownBackend",
          message: `there is no backend named "${chosen}"`,
          fix: `add it to backends, or use one of: ${choices}`,
        },
  );
}

export function requireOneSigner({ key, kerberos }: { key?: unknown; kerberos?: unknown }): void {
  if (key === undefined || kerberos === undefined) return;
  const message = "the connection has both a key and kerberos";
  throw new UserError({ code: "ConflictingKeys", message, fix: "keep one of them" });
}

const OWN_CONNECTION = "connection:";

/** A zone's own server and keys act as a backend that is named after the zone. */
export function ownConnection(
  label: string,
  connection: ConnectionConfig,
  transfer: Rfc2136Config["transfer"],
  baseDirectory: string,
): { backend: string; connection: ConfiguredBackend } {
  const config = { type: "rfc2136", ...connection, transfer } as const;
  return { backend: OWN_CONNECTION + label, connection: { config, baseDirectory } };
}

export function isOwnConnection(backend: string): boolean {
  return backend.startsWith(OWN_CONNECTION);
}
