import fc from "fast-check";
import { codesOf, serviceOn } from "../support/service";
import { family, runOf, startEstate } from "./estate";
import { hostsOf, manifests } from "./manifests";

const RUNS = Number(process.env.ORDER_RUNS ?? 25);
const SEED = Number(process.env.ORDER_SEED ?? 1);
const FAMILIES = { "on another server": family("far", 1), "on its parent's server": family("near", 0) };

let estate, service;
beforeAll(async () => {
  estate = await startEstate(Object.values(FAMILIES));
  service = await serviceOn(estate.backends);
});
afterAll(() => Promise.all([service.close(), estate.stop()]));

test.each(Object.entries(FAMILIES))(
  "with the child %s, a name that resolves before and after a run resolves between all of its updates",
  async (_, zones) => {
    const names = [...hostsOf(zones), `other.${zones.parent.name}`];
    const questions = names.flatMap((name) => ["A", "MX", "SRV"].map((type) => `${name} ${type}`));
    let [last, checked, foretold] = [undefined, 0, 0];
    for (const next of fc.sample(manifests(zones), { numRuns: RUNS, seed: SEED })) {
      const moments = [];
      estate.beforeEachUpdate(async () => moments.push(await estate.answered(questions)));
      const run = runOf(zones, next);
      const plan = await service.plan(run);
      expect(await service.apply(plan, run)).toMatchObject({ status: "Complete" });
      const after = await estate.answered(questions);
      const lasting = after.filter((question) => moments[0]?.includes(question));
      const gaps = lasting.filter((question) => moments.some((moment) => !moment.includes(question)));
      if (gaps.length > 0 && codesOf(plan.warnings).includes("GapAcrossZones")) foretold++;
      else expect({ last, next, gaps }).toEqual({ last, next, gaps: [] });
      [last, checked] = [next, checked + lasting.length];
    }
    expect(checked).toBeGreaterThan(RUNS);
    // About one run in a thousand has no safe order at all.
    expect(foretold).toBeLessThanOrEqual(Math.floor(RUNS / 100));
  },
  Math.max(120_000, RUNS * 2000),
);
