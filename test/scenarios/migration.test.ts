import { parse } from "yaml";
import { ABILITIES as ROUTE_53 } from "../../provider/backends/route53/abilities";
import { project } from "../cli/project";
import { OLD_ZONE } from "./old-zone";
import { APPLY, comparable, projectOn, type Target, TARGET_NAMES, type TargetName, TARGETS } from "./targets";

const ZONE = "old.test";
const typeOf = (line: string) => line.split(" ")[2];

/** The types of the old zone that a backend must refuse by name. */
const REFUSED: Partial<Record<TargetName, string[]>> = {
  PowerDNS: ["AVC", "HIP", "NINFO", "PX", "RESINFO", "RT", "TA", "WALLET", "WKS", "TYPE65280", "TYPE65281"],
  "Route 53": [...new Set(OLD_ZONE.map(typeOf))].filter((type) => !ROUTE_53.types.includes(type)),
};

async function importFrom(target: Target) {
  const dns = projectOn(target, ZONE);
  const { status, stdout, stderr } = await dns.run(`import ${ZONE}`);
  expect(status === 0 || stderr).toBe(true);
  const fresh = project(stdout);
  expect((await fresh.changes()).filter(({ kind }) => kind === "recordSet")).toEqual([]);
  return parse(stdout, { schema: "failsafe" });
}

let origin: Target;
let original: string[];
beforeAll(async () => {
  origin = await TARGETS.BIND({ [ZONE]: OLD_ZONE });
  original = comparable(await origin.axfr(ZONE));
});
afterAll(() => origin.stop());

test("BIND serves each record of the old zone, beside its SOA, NS and name server", () => {
  expect(original).toHaveLength(OLD_ZONE.length + 3);
});

describe.each(TARGET_NAMES)("an import from BIND, applied to %s", (name) => {
  let target: Target;
  beforeAll(async () => (target = await TARGETS[name]({ [ZONE]: [] })));
  afterAll(() => target.stop());

  test("gives the same zone but for the types refused by name, and imports again", async () => {
    const { zones } = await importFrom(origin);
    const zone = { ...zones[ZONE], backend: "main" };
    const manifest = { backends: { main: target.backend }, zones: { [ZONE]: zone } };
    const dns = project(manifest);
    const refused = REFUSED[name] ?? [];

    if (refused.length > 0) {
      const empty = comparable(await target.axfr(ZONE));
      const { status, stderr } = await dns.run(APPLY);
      expect(status).toBe(1);
      for (const type of refused) expect(stderr).toContain(`.${ZONE}. ${type}`);
      expect(comparable(await target.axfr(ZONE))).toEqual(empty);
      for (const [label, sets] of Object.entries<object>(zone.records)) {
        for (const type of refused) delete sets[type];
        if (Object.keys(sets).length === 0) delete zone.records[label];
      }
      dns.declare(manifest);
    }

    const { status, stderr } = await dns.run(APPLY);
    expect(status === 0 || stderr).toBe(true);
    const kept = original.filter((line) => !refused.includes(typeOf(line).toUpperCase()));
    expect(comparable(await target.axfr(ZONE))).toEqual(kept);
    expect(await dns.changes()).toEqual([]);
    expect((await importFrom(target)).zones[ZONE].records).toEqual({
      ...zone.records,
      "@": { ...zone.records["@"], SOA: expect.anything() },
    });
  });
});
