import { type NameServer, nameServerOf } from "../backends/registry";
import { isOwnConnection } from "../model/backend-config";
import { zoneKey, type ZoneRef } from "../model/governance";
import type { Manifest } from "./load";

/** The server that takes a zone's updates, by its own connection or its backend's, if it is on one. */
export function nameServerFor(zone: ZoneRef, { declared, backends }: Manifest): NameServer | undefined {
  const candidates = isOwnConnection(zone.backend) ? declared.zones : [];
  const own = candidates.find((other) => zoneKey(other.zone) === zoneKey(zone))?.connection;
  return nameServerOf(own ?? backends.get(zone.backend));
}
