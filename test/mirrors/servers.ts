import { startBind } from "../support/bind";
import { startKnot } from "../support/knot";

export const READ_ONLY_ON_BIND = "frozen.test";

/** BIND and Knot for one test file, with the same empty zones. Each test takes its own. */
export function twoServers(count, more = []) {
  const names = [...Array.from({ length: count }, (_, n) => `m${n}.test`), ...more];
  const servers = {
    bind: undefined,
    knot: undefined,
    backends: undefined,
    nextZone: () => names.shift(),
    /** What a server's transfer holds below the apex, but for its name server's address. */
    async held(server, zone) {
      const lines = (await servers[server].axfr(zone)).map((line) => line.split(/\s+/));
      return lines
        .filter(([name]) => name !== `${zone}.` && !/^ns\d?\./.test(name))
        .map(([name, , ...rest]) => [name.replace(`.${zone}.`, ""), ...rest].join(" "))
        .sort();
    },
    async expectBoth(zone, lines) {
      expect([await servers.held("bind", zone), await servers.held("knot", zone)]).toEqual([lines, lines]);
    },
  };
  beforeAll(async () => {
    const zones = Object.fromEntries(names.map((name) => [name, ""]));
    [servers.bind, servers.knot] = await Promise.all([
      startBind({ zones: { ...zones, [READ_ONLY_ON_BIND]: { config: "allow-transfer { any; };" } } }),
      startKnot({ zones: { ...zones, [READ_ONLY_ON_BIND]: "" } }),
    ]);
    servers.backends = { bind: servers.bind.backend, knot: servers.knot.backend };
  });
  afterAll(() => Promise.all([servers.bind.stop(), servers.knot.stop()]));
  return servers;
}
