import fc from "fast-check";
import { azureError, startAzure } from "../support/azure-double";
import { manifestRun, records, ZONE } from "../support/declare";
import { codesOf, serviceOn } from "../support/service";

const NAME = ZONE.slice(0, -1);
const REFUSAL = azureError(400, "BadRequest", "No.");

let azure;
let service;
beforeAll(async () => {
  azure = await startAzure();
  service = await serviceOn({ dns: azure.backend });
});
afterAll(async () => {
  await service.close();
  await azure.stop();
});

const held = () =>
  azure
    .linesOf(NAME)
    .filter((line) => !line.startsWith(NAME))
    .map((line) => line.replace(`.${ZONE} 300`, "").replace(`.${ZONE}`, ""))
    .sort();

/** The names that give an answer, after any aliases. An MX counts only if its host has an address. */
function answersIn(lines) {
  const rows = lines.map((line) => line.split(" "));
  const answers = (name, type, hops = 0) => {
    const own = rows.filter(([owner]) => owner === name);
    return (
      hops < 8 &&
      (own.length > 0 ? own : rows.filter(([owner]) => owner === "*")).some(([, has, ...data]) => {
        if (has === "CNAME") return answers(data[0], type, hops + 1);
        return has.startsWith(type) && (type !== "MX" || answers(data[1], "A", hops + 1));
      })
    );
  };
  return [..."abcd"].flatMap((name) =>
    ["A", "MX", "TXT"].filter((type) => answers(name, type)).map((type) => `${name} ${type}`),
  );
}

/** Goes from one zone to another. `refuses` is asked with each write's number. Gives the zone after every write. */
async function move(before, after, refuses: (write) => boolean = () => false, prepare = () => undefined) {
  azure.reset();
  azure.createZone(
    NAME,
    before.map((line) => line.replace(/(?<=(CNAME|MX 1) .)$/, `.${ZONE}`).replace(" ", `.${ZONE} 300 `)),
  );
  prepare();
  const states = [];
  let writes = 0;
  azure.afterWrite = () => states.push(held());
  azure.fault = ({ method }) => method !== "GET" && refuses(++writes) && REFUSAL;
  const run = manifestRun([records(after, { manage: "all" })], { overwrite: true, allowMassDelete: true });
  const plan = await service.plan(run);
  return { plan, states, report: await service.apply(plan, run) };
}

test("an A that becomes an AAAA always has an address, and the plan counts the writes", async () => {
  const { plan, states } = await move(["a A 192.0.2.1"], ["a AAAA 2001:db8::1"]);
  expect(states).toEqual([["a A 192.0.2.1", "a AAAA 2001:db8::1"], ["a AAAA 2001:db8::1"]]);
  expect(plan.warnings).toContainEqual({
    code: "NotAtomic",
    message: expect.stringMatching(/2 writes: each set/),
  });
  expect(codesOf(plan.warnings)).not.toContain("GapAtName");
});

describe("an A that becomes a CNAME", () => {
  const [before, after] = [
    ["a A 192.0.2.1", 'c TXT "x"'],
    ["a CNAME b", "b A 192.0.2.2"],
  ];

  test("is warned of, by its rollback too", async () => {
    const { plan, report } = await move(before, after);
    expect(codesOf(plan.warnings)).toContain("GapAtName");
    expect(codesOf((await service.planRollback(report.id)).plan.warnings)).toContain("GapAtName");
  });

  test("gets its A back first, with its metadata, if the CNAME is refused", async () => {
    const metadata = { team: "web" };
    const annotate = () => azure.put(NAME, "A", "a", { ...azure.propertiesOf(NAME, "A", "a"), metadata });
    const { report, states } = await move(before, after, (write) => write === 3, annotate);
    expect(report).toMatchObject({ status: "Failed", leftovers: [] });
    expect(states.slice(2)).toEqual([[before[0], after[1], before[1]], before]);
    expect(azure.propertiesOf(NAME, "A", "a").metadata).toEqual(metadata);
  });

  test("keeps the CNAME and its target if the undo cannot write the A", async () => {
    const { report } = await move(before, after, (write) => write === 4 || write === 6);
    expect(held()).toEqual([...after, before[1]]);
    expect([report.status, report.leftovers.length]).toEqual(["PartialFailure", 3]);
    expect(codesOf(report.problems)).not.toContain("NameHalfChanged");
  });

  test.each([
    ["the run", (write) => write >= 3],
    ["its undo", (write) => write === 4 || write >= 6],
  ])("is reported as without an answer if %s is stuck between the two", async (_title, refuses) => {
    const { report } = await move(before, after, refuses);
    expect(held()).toEqual([after[1], before[1]]);
    expect(report.problems.at(-1)).toMatchObject({
      code: "NameHalfChanged",
      message: expect.stringMatching(/^a\./),
    });
  });
});

const setsAt = (name) => {
  const other = fc.constantFrom(...[..."abcd"].filter((each) => each !== name));
  const address = fc.constantFrom(["A 192.0.2.1"], ["A 192.0.2.2"], ["AAAA 2001:db8::1"], []);
  const mail = fc.oneof(
    fc.constant([]),
    other.map((host) => [`MX 1 ${host}`]),
  );
  const data = fc.tuple(address, mail, fc.subarray(['TXT "x"'])).map((parts) => parts.flat());
  return fc
    .oneof(
      data,
      data,
      other.map((target) => [`CNAME ${target}`]),
    )
    .map((sets) => sets.map((set) => `${name} ${set}`));
};
const zones = fc
  .tuple(...[..."abcd"].map(setsAt), fc.subarray(["* A 192.0.2.9"]))
  .map((names) => names.flat().sort())
  .filter((lines) => {
    const aliases = lines.filter((line) => line.includes("CNAME")).map((line) => line[0]);
    const isThere = (target) =>
      !aliases.includes(target) && lines.some((line) => line.startsWith(`${target} A`));
    return lines.every((line) => !/CNAME|MX/.test(line) || isThere(line.at(-1)));
  });

test("in random runs with refused writes, only names that were warned of stop answering, and the report is true", async () => {
  const refused = fc.array(fc.integer({ min: 1, max: 12 }), { maxLength: 3 });
  const property = fc.asyncProperty(zones, zones, refused, async (before, after, refused) => {
    const { plan, states, report } = await move(before, after, (write) => refused.includes(write));
    const warned = plan.warnings.filter(({ code }) => code === "GapAtName").map(({ message }) => message[0]);
    for (const state of states) {
      const leadsToWarned = (name) =>
        warned.includes(name) || state.some((line) => line[0] === name && warned.includes(line.at(-1)));
      const owed = answersIn(before).filter(
        (answer) => answersIn(after).includes(answer) && !leadsToWarned(answer[0]),
      );
      expect(answersIn(state)).toEqual(expect.arrayContaining(owed));
    }
    const setOf = (line) => line.split(" ", 2).join(" ");
    const stands = report.leftovers.map(
      ({ change, status }) => `${change.name[0]} ${change.type}${status === "Complete" ? "" : "?"}`,
    );
    const expected = [
      ...before.filter((line) => !stands.includes(setOf(line))),
      ...after.filter((line) => stands.includes(setOf(line))),
    ];
    expect(held()).toEqual(report.status === "Complete" ? after : expected.sort());
  });
  await fc.assert(property, {
    seed: Number(process.env.ORDER_SEED ?? 1),
    numRuns: Number(process.env.ORDER_RUNS ?? 40),
  });
});
