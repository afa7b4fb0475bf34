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

export const connectionSchema = z.strictObject({
  server: text.describe("The server as host, host:port or [IPv6]:port; port 53 if left out."),
  key: keySchema.optional(),
});

const rfc2136Schema = connectionSchema.extend({
  type: z.literal("rfc2136"),
  transfer: connectionSchema
    .partial()
    .optional()
    .describe("The server and key for zone transfers, where they differ from those for updates."),
});

const zonefileSchema = z.strictObject({
  type: z.literal("zonefile"),
  directory: text.default("zones").describe("The folder that holds one ZONE.zone file for each zone."),
  rewrite: z
    .boolean()
    .optional()
    .describe("Allow rewriting a file whose comments, $INCLUDE or $GENERATE lines would be lost."),
});

export const backendSchema = z.discriminatedUnion("type", [rfc2136Schema, zonefileSchema]);

export type SecretConfig = z.infer<typeof secretSchema>;
export type KeyConfig = z.infer<typeof keySchema>;
export type ConnectionConfig = z.infer<typeof connectionSchema>;
export type Rfc2136Config = z.infer<typeof rfc2136Schema>;
export type ZonefileConfig = z.infer<typeof zonefileSchema>;
export type BackendConfig = z.infer<typeof backendSchema>;

/** A backend's settings, and the folder that the paths in them are relative to. */
export interface ConfiguredBackend {
  readonly config: BackendConfig;
  readonly baseDirectory: string;
}

export interface BackendChoices {
  readonly backends: ReadonlyMap<string, ConfiguredBackend>;
  readonly defaultBackend?: string;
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
  { backends, defaultBackend }: BackendChoices,
): string {
  const names = [...backends.keys()];
  const chosen = named ?? defaultBackend ?? (names.length === 1 ? names[0] : undefined);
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

const OWN_CONNECTION = "connection:";

/** A zone's own server and keys act as a backend that is named after the zone. */
export function ownConnection(
  label: string,
  connection: ConnectionConfig,
  transfer: Partial<ConnectionConfig> | undefined,
  baseDirectory: string,
): { backend: string; connection: ConfiguredBackend } {
  const config = { type: "rfc2136", ...connection, transfer } as const;
  return { backend: OWN_CONNECTION + label, connection: { config, baseDirectory } };
}

export function isOwnConnection(backend: string): boolean {
  return backend.startsWith(OWN_CONNECTION);
}
