// For the long form: STACK_RUNS=300 STACK_SEED=7 npx jest test/pulumi/random
import fc from "fast-check";
import { startBind } from "../support/bind";
import { applyEdit, edits, linesOf, namesOf, toResources } from "./random-program";
import { urn, yamlStack } from "./yaml-stack";

const RUNS_IN_A_LIFE = 10;
const runs = Number(process.env.STACK_RUNS ?? 20);
const seed = Number(process.env.STACK_SEED ?? 1);
const BYSTANDER = "bystander 60 TXT theirs";

const run = fc.record({
  edits: fc.array(edits, { minLength: 1, maxLength: 3 }),
  machine: fc.constantFrom("first", "second", "third"),
  emptied: fc.constantFrom(true, false, false),
  refresh: fc.constantFrom(true, false, false),
  target: fc.constantFrom(true, false, false),
});
// Drawn beforehand, since shrinking on a real engine would take hours.
const lives = fc
  .sample(fc.array(run, { minLength: RUNS_IN_A_LIFE, maxLength: RUNS_IN_A_LIFE }), {
    seed,
    numRuns: Math.ceil(runs / RUNS_IN_A_LIFE),
  })
  .map((steps, number) => ({ steps, zone: `life${number}.test`, manage: number % 2 ? "all" : "declared" }));

let bind;
beforeAll(
  async () =>
    (bind = await startBind({ zones: Object.fromEntries(lives.map(({ zone }) => [zone, BYSTANDER])) })),
);
afterAll(() => bind?.stop());

test.concurrent.each(lives)(
  `seed ${seed}, $zone: no declared set goes missing, and destroy leaves none`,
  async ({ steps, zone, manage }) => {
    const stack = await yamlStack(bind.backend);
    const others = await bind.axfr(zone);
    const live = async () => (await bind.axfr(zone)).filter((line) => !others.includes(line));
    const story = [];
    let program = { zone, manage, sets: [], made: 0 };
    let applied = program;
    await stack.deploy(toResources(program));

    for (const { edits, machine, emptied, refresh, target } of steps) {
      const replaced = [];
      program = edits.reduce((current, edit) => applyEdit(current, edit, replaced), program);
      const { targets, names } = target ? scopeOf(edits[0].name, applied, program) : {};
      const resources = toResources(program);
      const flags = [
        ...(refresh && !targets ? ["--refresh"] : []),
        ...(targets ?? []).flatMap((name) => ["--target", urnOf(name)]),
        ...replaced
          .filter(
            (name) => name in resources && name in toResources(applied) && (targets?.includes(name) ?? true),
          )
          .flatMap((name) => ["--replace", urnOf(name)]),
      ];
      stack.moveTo(machine);
      if (emptied) stack.loseStore();
      // The engine cannot refresh a target that is yet to be made.
      if (refresh && targets) await stack.pulumi("refresh", "--yes", "--skip-preview");
      const output = await stack.deploy(resources, ...flags).catch((error) => error.message);
      story.push({ machine, emptied, flags: flags.join(" "), sets: JSON.stringify(program.sets) });

      // Every program here is sound, so every run must succeed, which asks more than that nothing goes missing.
      const inScope = (set) => names?.includes(set.name) ?? true;
      applied = {
        ...program,
        sets: [...program.sets.filter(inScope), ...applied.sets.filter((set) => !inScope(set))],
      };
      const [found, expected] = [(await live()).sort(), linesOf(applied).sort()];
      if (/error:/.test(output) || found.join() !== expected.join())
        throw new Error(JSON.stringify({ found, expected, story }, null, 1) + output);
    }
    await stack.destroy();
    expect(await bind.axfr(zone)).toEqual(others);
  },
  600_000,
);

const urnOf = (name) => urn(name === "list" ? "ZoneRecords" : "RecordSet", name);

/** The resources, old and new, that hold a name; those without which the engine would not touch them; and so on. */
function scopeOf(start, applied, program) {
  const sets = [...applied.sets, ...program.sets];
  const dropped = applied.sets.filter(({ holder }) => namesOf(program.sets, holder).length === 0);
  const targets = new Set(sets.filter(({ name }) => name === start).map(({ holder }) => holder));
  for (const target of targets) {
    const names = namesOf(sets, target);
    const sharing = sets.filter(({ name }) => names.includes(name));
    const tied = [
      ...sets.filter(({ order }) => order === "before"),
      ...dropped.filter(({ order }) => order === "after"),
    ];
    for (const { holder } of target === "list" ? [...sharing, ...tied] : sharing) targets.add(holder);
    if (dropped.some(({ holder, order }) => holder === target && order === "before")) targets.add("list");
  }
  const names = [...targets].flatMap((target) => namesOf(sets, target));
  return targets.size > 0 ? { targets: [...targets], names } : {};
}
