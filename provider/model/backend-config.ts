import { z } from "zod";
import { UserError } from "../base/problems";
import { azureSchema } from "./backend-settings/azure";
import { cloudflareSchema } from "./backend-settings/cloudflare";
import { googlecloudSchema } from "./backend-settings/googlecloud";
import { moduleSchema, type ModuleSource } from "./backend-settings/module";
import { type ConnectionConfig, type Rfc2136Config, rfc2136Schema } from "./backend-settings/rfc2136";
import { route53Schema } from "./backend-settings/route53";
import { zonefileSchema } from "./backend-settings/zonefile";

export const backendSchema = z.discriminatedUnion("type", [
  rfc2136Schema,
  zonefileSchema,
  route53Schema,
  cloudflareSchema,
  googlecloudSchema,
  moduleSchema,
  azureSchema,
]);

export type BackendConfig = z.infer<typeof backendSchema>;

/** A backend's settings, and the folder that the paths in them are relative to. */
export interface ConfiguredBackend {
  readonly config: BackendConfig;
  readonly baseDirectory: string;
  /** Of a module. It is a function, so that no backend that was stored or sent as data can have it. */
  readonly moduleSource?: () => Promise<ModuleSource>;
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
