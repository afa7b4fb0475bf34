import { nameServerOf } from "../../backends/registry";
import type { Name } from "../../dns/name";
import { formatServerAddress, parseServerAddress } from "../../dns/server-address";
import { TLS_PORT } from "../../dns/tls";
import {
  chooseBackend,
  type ConfiguredBackend,
  isOwnConnection,
  ownConnection,
} from "../../model/backend-config";
import type { ConnectionConfig } from "../../model/backend-settings/rfc2136";
import type { KnownZone } from "../../model/known";
import type { ZoneConnection, ZoneInput } from "../../vinyldns/schemas";
import type { ServerContext } from "../context";
import { Refusal } from "../refusal";
import type { ZoneNotes } from "./documents";

const KEY_PLACEHOLDER = "********";

export type Connections = Pick<ZoneInput, "connection" | "transferConnection" | "backendId">;

/** A connection for updates or for transfers. */
type Side = Omit<ConnectionConfig, "key"> & { readonly key?: ConnectionConfig["key"] | "none" };

/** How a zone is reached. */
export interface ZoneRoute {
  readonly backend: string;
  readonly connection?: ConfiguredBackend;
}

export function viewConnections(
  known: Pick<KnownZone, "zone" | "connection">,
  notes: ZoneNotes | undefined,
): Connections {
  const { backend, name } = known.zone;
  const { update, transfer } = sidesOf(known);
  return {
    connection: update && view(update, notes?.connectionName ?? name),
    transferConnection: transfer && view(transfer, notes?.transferName ?? name),
    backendId: isOwnConnection(backend) ? notes?.backendId : backend,
  };
}

/** Sends nothing and looks up no name. */
export function chooseRoute(
  context: ServerContext,
  name: Name,
  input: Connections,
  old?: KnownZone,
): ZoneRoute {
  const { connection, transferConnection, backendId } = input;
  if (backendId !== undefined && backendId !== old?.zone.backend && !context.backends.has(backendId))
    throw new Refusal(
      "invalid",
      `Invalid backendId: [${backendId}]; GET /zones/backendids lists those that exist`,
    ).explained({ message: `there is no backend named ${backendId}`, fix: "choose another" });
  if (old?.connectionProblem && !connection && backendId === undefined) return { backend: old.zone.backend };
  if (!connection) {
    if (transferConnection) throw new Refusal("invalid", "A transferConnection needs a connection beside it");
    return { backend: backendId ?? chooseBackend(undefined, context) };
  }

  const stored = sidesOf(old);
  const update = configOf(context, connection, stored.update);
  const transfer =
    transferConnection && configOf(context, transferConnection, stored.transfer ?? stored.update);
  if (old?.connection && update === stored.update && transfer === stored.transfer)
    return { backend: old.zone.backend, connection: old.connection };
  // The keytab or ticket is this machine's, and only the operator says where it is used.
  if (update.kerberos ?? transfer?.kerberos)
    throw new Refusal(
      "invalid",
      "The zone's connection uses Kerberos, which only the operator can set up: leave both connections as they are, or give each a key",
    );
  const own = ownConnection(name, update, transfer, old?.connection?.baseDirectory ?? ".");
  return old && isOwnConnection(old.zone.backend) ? { ...own, backend: old.zone.backend } : own;
}

/** A stored key is used only where it was meant for, or whoever edits the zone could have it sign for another server. */
function configOf<Stored extends Side>(
  context: ServerContext,
  given: ZoneConnection,
  stored: Stored | undefined,
): Stored | ConnectionConfig {
  const { keyName: name, key: secret, primaryServer: server, algorithm } = given;
  if (secret === KEY_PLACEHOLDER) {
    const shown = stored && view(stored, given.name);
    if (stored && shown?.primaryServer === server && shown.keyName === name && shown.algorithm === algorithm)
      return stored;
    throw new Refusal("invalid", "Give the connection's key: its server, key name or algorithm is new");
  }
  const address = addressOf({ server });
  if (!allowedServers(context).includes(address))
    throw new Refusal(
      "invalid",
      `Zones may not connect to ${address}; ask the operator to add it to the policy's allowedServers`,
    );
  return { server, key: { name, algorithm: algorithm.toLowerCase(), secret } };
}

function allowedServers({ policy, backends }: ServerContext): string[] {
  const configured = [...backends.values()].flatMap((backend) =>
    Object.values(sidesOf({ connection: backend })),
  );
  return [...(policy.allowedServers ?? []).map((server) => ({ server })), ...configured].map(addressOf);
}

function addressOf({ server, tls }: Side): string {
  return formatServerAddress(parseServerAddress(server, tls && TLS_PORT));
}

function sidesOf(zone?: Pick<KnownZone, "connection">): {
  update?: ConnectionConfig;
  transfer?: Side;
} {
  const config = nameServerOf(zone?.connection);
  if (!config) return {};
  const { server, key, kerberos, tls, transfer } = config;
  const update = { server, key, kerberos, tls };
  return transfer && transfer !== "none" ? { update, transfer: { ...update, ...transfer } } : { update };
}

/** A manifest may keep the key's name and algorithm in a file, or have no key. */
function view({ server, key }: Side, name: string): ZoneConnection {
  const { name: keyName = "", algorithm = "hmac-sha256" } =
    typeof key === "object" && "name" in key ? key : {};
  return { name, keyName, key: KEY_PLACEHOLDER, primaryServer: server, algorithm: algorithm.toUpperCase() };
}
