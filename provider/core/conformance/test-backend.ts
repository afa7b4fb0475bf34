import { randomBytes } from "node:crypto";
import { loadBackend } from "../../backends/registry";
import { nameSome } from "../../base/name-some";
import { describeProblem, problemsOf, UserError } from "../../base/problems";
import { isWithin, type Name, parseName } from "../../dns/name";
import { SetMap } from "../../dns/record-set";
import { isSignerType } from "../../dns/record-type";
import { sameSet } from "../../model/equivalence";
import type { ZoneRef } from "../../model/governance";
import { describeSet } from "../../model/validation";
import type { Context } from "../context";
import { locatorFor } from "../locate";
import type { BackendTest, Verdict } from "../service";
import { MANY_SETS, PROMISES, type Scenario, SCENARIOS, type Setting } from "./scenarios";
import { Broken, ScratchSpace, spell } from "./scratch-space";

const MOST_NAMED = 20;

/** Finds the zone, and writes nothing until the test is run. */
export async function testBackend(zone: ZoneRef, context: Context): Promise<BackendTest> {
  const { connection = context.backends.get(zone.backend) } = await (
    await locatorFor(context, zone.name)
  ).find(zone);
  if (!connection || context.remote) {
    const message = `${zone.name} is reached through an endpoint, which hides its backend`;
    throw new UserError({ code: "NeedsBackend", message, fix: "run the test with the server's manifest" });
  }
  // A copy of the settings gets a connection of its own.
  const [ours, theirs] = await Promise.all([loadBackend(connection), loadBackend({ ...connection })]);
  const name = parseName(`dnsform-test-${randomBytes(4).toString("hex")}`, zone.name);
  const space = new ScratchSpace(name, ours.open(zone.name), theirs.open(zone.name), ours.abilities.ttls);
  const close = () => Promise.all([space.ours.close(), space.theirs.close()]);

  const soa = { name: zone.name, type: "SOA" };
  if (!(await space.theirs.readSets([soa]).finally(close)).has(soa)) {
    const message = `the backend ${zone.backend} shows no SOA for ${zone.name}`;
    throw new UserError({
      code: "ZoneNotServed",
      message,
      fix: "create the zone first, or have the backend list its SOA",
    });
  }
  const setting = { zone: zone.name, space, abilities: ours.abilities, open: ours.open };
  return {
    scratchName: name,
    mostSets: MANY_SETS + SCENARIOS.length,
    run: (report, stopped) =>
      context.store.withZoneLocks([zone.name], () => run(setting, report, stopped).finally(close)),
  };
}

async function run(
  setting: Setting,
  report: (verdict: Verdict) => Promise<void>,
  stopped: AbortSignal,
): Promise<void> {
  const untouched = restIsUntouched(await setting.space.readZone());
  try {
    for (const [index, scenario] of SCENARIOS.entries()) {
      if (stopped.aborted) break;
      const verdict = await judge(scenario, setting);
      await report(verdict);
      if (index > 0) continue;
      // A backend that cannot write an address, or harms the zone in doing so, is tried no further.
      if (verdict.result === "failed" || (await judge(untouched, setting)).result === "broken") break;
    }
  } finally {
    const verdicts = [await judge(CLEANS_UP, setting), await judge(untouched, setting)];
    for (const verdict of verdicts) await report(verdict);
  }
}

async function judge(scenario: Scenario, setting: Setting): Promise<Verdict> {
  const about = { promise: PROMISES[scenario.promise], title: scenario.title };
  try {
    const { skipped, note } = (await scenario.run(setting)) ?? {};
    return { ...about, result: skipped ? "skipped" : "held", detail: skipped ?? note };
  } catch (error) {
    const detail = problemsOf(error).slice(0, 1).map(describeProblem).join();
    return { ...about, result: error instanceof Broken ? "broken" : "failed", detail };
  }
}

const CLEANS_UP: Scenario = {
  promise: "readBack",
  title: "the scratch name is empty again",
  async run({ space }) {
    const left = await space.clear().catch((error: unknown) => {
      throw new UserError(problemsOf(error).map((problem) => ({ ...problem, fix: byHand(space.name) })));
    });
    if (left.length > 0)
      throw new Broken(`still there: ${nameSome(left, MOST_NAMED, describeSet)}; ${byHand(space.name)}`);
  },
};

function byHand(name: Name): string {
  return `delete what is below ${name} by hand`;
}

/** It names the lost data, since nothing else has them. */
function restIsUntouched(before: SetMap | undefined): Scenario {
  return {
    promise: "kept",
    title: "the rest of the zone is as it was",
    async run({ space }) {
      const now = before && (await space.readZone());
      if (!now) return { skipped: "the key may not read the whole zone" };
      const sets = [...new SetMap([...before, ...now])]
        .filter((set) => !isSignerType(set.type) && !isWithin(set.name, space.name))
        .filter((set) => !sameSet(before.get(set), now.get(set)))
        .map((set) => `${describeSet(set)} held ${spell(before.get(set))}`);
      if (sets.length === 0) return undefined;
      throw new Broken(`unless someone else changed these meanwhile, put them back: ${sets.join("; ")}`);
    },
  };
}
