import { parseName } from "../provider/dns/name";
import { ownConnection } from "../provider/model/backend-config";
import { declareGroup, declareRule } from "../provider/model/governance";
import { UPSTREAM_POLICY } from "../provider/model/server-policy";
import { declareSet } from "../provider/model/spelling";
import { openStore } from "../provider/store/open";
import { hosts } from "./zone";

export const BIG_ZONE = "big.test";
const GROUPS = 200;
const KEY = { name: "key", algorithm: "hmac-sha256", secret: "c2VjcmV0" };

/** `admin` administers the big zone and, as a super user, all others. `user` is in one group, which has two rules there. */
export function portalContents() {
  const groups = Array.from({ length: GROUPS }, (_, n) => {
    const members = Array.from({ length: 10 }, (_, m) => `user-${n}-${m}`);
    return declareGroup(`team-${n}`, { admins: [["admin", "user"][n] ?? members[0]], members });
  });
  const team = (n: number) => `team-${n % GROUPS}`;
  const zoneOf = (name: string, n: number, count: number, masks: [string, string][]) => {
    const zone = { name: parseName(name), backend: "files", adminGroup: team(n), shared: n % 10 === 5 };
    const own =
      n % 10 === 3 ? ownConnection(zone.name, { server: "127.0.0.1", key: KEY }, undefined, ".") : undefined;
    return {
      known: {
        ...{
          id: name,
          zone: { ...zone, backend: own?.backend ?? zone.backend },
          connection: own?.connection,
        },
        ...{ location: { address: "files" }, owner: "", declaredBy: [], policy: UPSTREAM_POLICY },
      },
      rules: masks.map(([group, recordMask]) => declareRule({ accessLevel: "Write", group, recordMask })),
      sets: hosts(count, name).map(({ value, ...host }, index) => ({
        ...declareSet(zone.name, { ...host, ttl: 300, values: [value] }),
        owner: null,
        ownerGroup: zone.shared ? team(n + index) : undefined,
      })),
    };
  };
  const big = zoneOf(BIG_ZONE, 0, 100_000, [
    [team(1), "host-999\\d\\d"],
    [team(1), "*.dev"],
  ]);
  const others = Array.from({ length: 1000 }, (_, n) =>
    zoneOf(`zone-${n}.test`, n, 100, [
      [team(n + 1), "host-1.*"],
      [team(n + 2), `app-${n}.*`],
    ]),
  );
  return { groups, zones: [big, ...others] };
}

/** The portal's lists read the store alone, so no name server is needed. */
export async function fillStore(location: string, { groups, zones }: ReturnType<typeof portalContents>) {
  const store = await openStore(location);
  await store.transaction(async (writer) => {
    for (const group of groups) await writer.putGroup({ group, owner: "" });
    for (const { known, rules, sets } of zones) {
      await writer.putZone(known);
      for (const rule of rules) await writer.putRule({ zoneId: known.id, rule, owner: "" });
      await writer.putSets(known.id, sets);
    }
  });
  await store.close();
}
