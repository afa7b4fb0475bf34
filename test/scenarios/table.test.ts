import type { Scenario, Step } from "./scenario";
import { APPLY, comparable, manifestOf, projectOn, type Target, TARGET_NAMES, TARGETS } from "./targets";
import { APEX } from "./topics/apex";
import { CHANGES } from "./topics/changes";
import { NAMES } from "./topics/names";
import { SERVER_RULES } from "./topics/server-rules";
import { SIZE } from "./topics/size";
import { TEXT } from "./topics/text";

const TABLE = [...TEXT, ...NAMES, ...CHANGES, ...APEX, ...SERVER_RULES, ...SIZE].map(
  (scenario: Scenario, index) => ({
    zone: { typed: `s${index}.test`, ascii: `s${index}.test` },
    ...scenario,
  }),
);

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

describe.each(TARGET_NAMES)("%s", (name) => {
  const rows = TABLE.filter(({ impossibleOn }) => !impossibleOn?.includes(name));
  let target: Target;
  beforeAll(async () => {
    const zones = rows.map(({ zone, live }) => [zone.ascii, absolute(live, zone.ascii)]);
    target = await TARGETS[name](Object.fromEntries(zones));
  });
  afterAll(() => target.stop());

  test.concurrent.each(rows)("$title", async ({ zone, steps }) => {
    const judge = async () => comparable(await target.axfr(zone.ascii));
    const start = await judge();
    const dns = projectOn(target, zone.typed);
    let before = start;
    for (const step of steps) {
      const { records, manage, tamper, refused, explained, warns } = step;
      if (tamper) await target.add(zone.ascii, absolute([tamper], zone.ascii).join());
      dns.declare(manifestOf(target, zone.typed, { records, manage }));
      if (step.changesNothing)
        expect((await dns.changes()).filter(({ kind }) => kind === "recordSet")).toEqual([]);

      const refusal = refused?.[name] ?? refused?.all;
      const failure = refusal ?? explained?.[name];
      if (failure) {
        for (const line of refusal ? ["plan", APPLY] : [APPLY])
          expect(await dns.run(line)).toMatchObject({ status: 1, stderr: expect.stringMatching(failure) });
        expect(await judge()).toEqual(before);
        continue;
      }
      const { status, stdout, stderr } = await dns.run(APPLY);
      expect(status === 0 || stderr).toBe(true);
      const warning = warns?.[name] ?? warns?.all;
      if (warning) expect(stdout + stderr).toMatch(warning);
      before = await judge();
      expect(before).toEqual(expected(step, start, zone.ascii));
      expect(await dns.changes()).toEqual([]);
    }
  });
});
