import { parseServerAddress } from "../dns/server-address";
import type { Entry } from "./entry";

/** Checks the addresses here, where they have a position. Keys wait for a run, so `validate` needs no secret. */
export function checkServers(...connections: Entry[]): void {
  for (const server of connections.map((connection) => connection.get("server"))) {
    const { value } = server;
    if (typeof value === "string" && value !== "") server.attempt(() => parseServerAddress(value));
  }
}
