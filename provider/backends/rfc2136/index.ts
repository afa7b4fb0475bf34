import { DnsClient } from "../../dns/client";
import type { Name } from "../../dns/name";
import { formatServerAddress, parseServerAddress } from "../../dns/server-address";
import type { ConnectionConfig, Rfc2136Config } from "../../model/backend-config";
import type { Location } from "../../model/known";
import type { ZoneBackend } from "../backend";
import { keyNameOf, resolveKey } from "../credentials";
import { messageLimit } from "./composing";
import { ZoneReader } from "./reading";
import { refusalsOf } from "./refusals";
import type { RemoteZone } from "./remote-zone";
import { applyChanges } from "./writing";

const TIMEOUT_MS = 5000;

export function locateRfc2136(config: Rfc2136Config, baseDirectory: string): Location {
  const locate = ({ server = config.server, key = config.key }: Partial<ConnectionConfig>) => ({
    address: formatServerAddress(parseServerAddress(server)),
    ...(key && { key: keyNameOf(key, baseDirectory) }),
  });
  return { ...locate(config), ...(config.transfer && { transfer: locate(config.transfer) }) };
}

export function openRfc2136(
  config: Rfc2136Config,
  baseDirectory: string,
  zone: Name,
  timeoutMs = TIMEOUT_MS,
): ZoneBackend {
  const connect = ({ server, key }: ConnectionConfig) =>
    new DnsClient(parseServerAddress(server), key && resolveKey(key, baseDirectory), timeoutMs);
  const { server = config.server, key = config.key } = config.transfer ?? {};
  // Each key is resolved on first use, so a run that only transfers needs only the transfer key.
  let primary: DnsClient | undefined;
  let source: DnsClient | undefined;
  const remote: RemoteZone = {
    name: zone,
    primary: () => (primary ??= connect(config)),
    source: () => (source ??= config.transfer ? connect({ server, key }) : remote.primary()),
  };
  const reader = new ZoneReader(remote, timeoutMs * 2);

  return {
    limits: [messageLimit(zone)],
    refusals: (changes) => refusalsOf(zone, changes),
    readZone: () => reader.readZone(),
    readSets: (refs, options) => reader.readSets(refs, options?.wholeNames),
    apply: (changes) => applyChanges(remote, reader, changes),
    close() {
      primary?.close();
      source?.close();
      return Promise.resolve();
    },
  };
}
