import type { Step } from "./scenario";
import { APPLY, COLUMNS, comparable, manifestOf, projectOn, type Target } from "./targets";
import { SCENARIOS } from "./topics";

const TABLE = SCENARIOS.map((scenario, index) => ({
  zone: { typed: `s${index}.test`, ascii: `s${index}.test` },
  ...scenario,
}));

const SPARE = "spare.test";

function absolute(lines: readonly string[] = [], zone: string): string[] {
  return lines.map((line) =>
    line.replace(/^\S+/, (name) => (name === "@" ? name : `${name}.@`)).replace(/@(?= |$)/g, `${zone}.`),
  );
}

function expected({ holds, drops }: Step, start: string[], zone: string): string[] {
  const setOf = (line: string) => line.split(" ", 3).toSpliced(1, 1).join(" ");
  const held = comparable(absolute(holds, zone));
  const replaced = new Set([...held, ...comparable(absolute(drops, zone))].map(setOf));
  return [...start.filter((line) => !replaced.has(setOf(line))), ...held].sort();
}

describe.each(Object.entries(COLUMNS))("%s", (_name, { start, traits, oneAtATime }) => {
  const scenario = oneAtATime ? test : test.concurrent;
  const rows = TABLE.filter(({ impossibleOn }) => !impossibleOn?.some((trait) => traits.includes(trait)));
  const verdictOf = (verdicts: Step["refused"] = {}) =>
    traits.map((trait) => verdicts[trait]).find(Boolean) ?? verdicts.all;
  let target: Target;
  beforeAll(async () => {
    const zones = rows.map(({ zone, live }) => [zone.ascii, absolute(live, zone.ascii)]);
    const reverseZones = rows.flatMap(({ reverse }) => (reverse ? [[reverse, []]] : []));
    target = await start(Object.fromEntries([...zones, ...reverseZones, [SPARE, []]]));
  });
  afterAll(() => target.stop());

  scenario("backend test finds every promise kept, and leaves the zone as it was", async () => {
    const before = comparable(await target.axfr(SPARE));
    const { status, stdout, stderr } = await projectOn(target, SPARE).run(`backend test ${SPARE} --yes`);
    expect(status === 0 || stdout + stderr).toBe(true);
    expect(comparable(await target.axfr(SPARE))).toEqual(before);
  });

  scenario.each(rows)("$title", async ({ zone, reverse, steps }) => {
    const judge = async () => comparable(await target.axfr(zone.ascii));
    const first = await judge();
    const dns = projectOn(target, zone.typed);
    let before = first;
    for (const step of steps) {
      const { records, manage, tamper, refused, explained, warns } = step;
      if (tamper) await target.add(zone.ascii, absolute([tamper], zone.ascii).join());
      const manifest = manifestOf(target, zone.typed, { records, manage });
      dns.declare({ ...manifest, zones: { ...manifest.zones, ...(reverse && { [reverse]: {} }) } });
      if (step.changesNothing)
        expect((await dns.changes()).filter(({ kind }) => kind === "recordSet")).toEqual([]);

      const refusal = verdictOf(refused);
      const failure = refusal ?? verdictOf(explained);
      if (failure) {
        for (const line of refusal ? ["plan", APPLY] : [APPLY])
          expect(await dns.run(line)).toMatchObject({ status: 1, stderr: expect.stringMatching(failure) });
        expect(await judge()).toEqual(before);
        continue;
      }
      const { status, stdout, stderr } = await dns.run(APPLY);
      expect(status === 0 || stderr).toBe(true);
      const warning = verdictOf(warns);
      if (warning) expect(stdout + stderr).toMatch(warning);
      before = await judge();
      const kept = traits.flatMap((trait) => step.keeps?.[trait] ?? []);
      const drops = step.drops?.filter((line) => !kept.includes(line));
      expect(before).toEqual(expected({ ...step, drops }, first, zone.ascii));
      if (reverse) {
        const ptrs = step.ptrs.map((line) =>
          line.replace(" ", `.${reverse}. `).replace("@", `${zone.ascii}.`),
        );
        expect(comparable(await target.axfr(reverse)).filter((line) => line.includes(" ptr "))).toEqual(
          comparable(ptrs),
        );
      }
      expect(await dns.changes()).toEqual([]);
    }
  });
});
