import { parseServerAddress } from "../dns/server-address";
import { requireOneSigner } from "../model/backend-settings/rfc2136";
import type { Entry } from "./entry";

/** Checks the addresses here, where they have a position. Keys wait for a run, so `validate` needs no secret. */
export function checkServers(...connections: Entry[]): void {
  for (const connection of connections) {
    const [server, kerberos] = [connection.get("server"), connection.get("kerberos")];
    kerberos.attempt(() => requireOneSigner({ key: connection.get("key").value, kerberos: kerberos.value }));
    const { value } = server;
    if (typeof value === "string" && value !== "") server.attempt(() => parseServerAddress(value));
  }
}
