// For a longer search: DOORS_RUNS=500 DOORS_SEED=7 npx jest test/doors/random
import fc from "fast-check";
import { cellOf, expectedZone } from "./cell";
import { DOORS } from "./columns";
import { limitOf } from "./columns/door";
import { LENIENT } from "./policies";
import { hiddenValues, isCapture, missingRights, mustApply } from "./random/judge";
import { READERS } from "./random/readers";
import { setsIn } from "./random/resolver";
import { trials } from "./random/trials";
import { APPLIED, DENIED, PROTECTED } from "./row";
import { runCells } from "./run-cells";
import { update, valuesOf } from "./sets";
import { startWorld, startZones, STORES } from "./world";

const numRuns = Number(process.env.DOORS_RUNS ?? 40);
const seed = Number(process.env.DOORS_SEED ?? 1);
const REFUSALS = [DENIED, PROTECTED, "CnameIsNotUniqueError"];

// Drawn beforehand, since BIND must know its zones at the start. A run is small enough to read without shrinking.
const RUNS = fc
  .sample(trials, { numRuns, seed, unbiased: true })
  .map((rows) => rows.map((row, index) => cellOf(row, DOORS[index])).filter((cell) => !limitOf(cell)));

const CONTROL = cellOf(
  { live: ["www TXT mark100"], edits: [update("www TXT mark199")] },
  DOORS.find(({ name }) => name === "REST set"),
);

let bind;
let world;
beforeAll(async () => {
  bind = await startZones([...RUNS.flat(), CONTROL]);
  world = await startWorld(bind, await STORES.SQLite(), LENIENT);
});
afterAll(() => Promise.all([world?.stop(), bind?.stop()]));

test.each(RUNS.map((cells, run) => [run, cells]))(
  `seed ${seed}, run %i: nobody changes an answer or reads data without the right`,
  async (run, cells) => {
    const outcomes = await runCells(cells, world);
    const zones = await bind.transfer(cells);
    const readers = Object.keys(READERS);
    const faults = await Promise.all(
      cells.map(async (cell, index) => {
        const found = [
          ...faultsInEdit(cell, outcomes[index], zones[index]),
          ...(await faultsInReading(cell, outcomes[index], readers[(run + index) % readers.length])),
        ];
        return found.map((fault) => `${describeAttempt(cell)}: ${fault}`);
      }),
    );
    const { shared, groups, acl, protectedNames, live, owned } = cells[0].row;
    const zone = JSON.stringify({ shared, groups, acl, protectedNames, live, owned });
    if (faults.flat().length > 0) throw new Error([...faults.flat(), `in ${zone}`].join("\n"));
  },
);

test("the runs hold edits that must be applied, captures that must not, and data to hide", () => {
  for (const door of DOORS) {
    const cells = RUNS.flat().filter((cell) => cell.door === door);
    const isForbidden = (cell) => missingRights(cell, cell.before).length > 0;
    expect(cells.filter(mustApply)).not.toEqual([]);
    expect(cells.filter((cell) => isCapture(cell.edits[0]) && isForbidden(cell))).not.toEqual([]);
    expect(cells.flatMap((cell) => hiddenValues(cell, cell.row.reader, false))).not.toEqual([]);
  }
});

test("each way of reading shows the data to someone who has the right", async () => {
  await runCells([CONTROL], world);
  for (const [way, read] of Object.entries(READERS))
    expect({ way, shown: await read({ ...CONTROL, world }, "alice") }).toEqual({
      way,
      shown: expect.stringContaining("mark199"),
    });
});

function* faultsInEdit(cell, { verdict, shown }, zone) {
  const applied = verdict === APPLIED;
  if (zone.join() !== expectedZone(cell, applied).join())
    yield `${verdict}, but the zone holds ${zone.join(", ")}`;
  if (applied) {
    const missing = missingRights(cell, setsIn(zone, cell.zone));
    if (missing.length > 0) yield `applied, despite: ${missing.slice(0, 3).join("; ")}`;
  } else if (mustApply(cell) || !verdict.split(" and ").every((code) => REFUSALS.includes(code))) {
    yield `refused with ${verdict}`;
  }
  for (const value of unknownTo(cell.user, cell, applied)) if (shown.includes(value)) yield `showed ${value}`;
}

async function faultsInReading(cell, { verdict }, way) {
  const { reader } = cell.row;
  const shown = await READERS[way]({ ...cell, world }, reader);
  return unknownTo(reader, cell, verdict === APPLIED)
    .filter((value) => shown.includes(value))
    .map((value) => `${reader} then read ${value} in ${way}`);
}

/** A user may be shown what they have typed themselves. */
function unknownTo(user, cell, applied) {
  const typed = user === cell.user ? cell.edits.flatMap(valuesOf) : [];
  return hiddenValues(cell, user, applied).filter((value) => !typed.includes(value));
}

function describeAttempt({ door, user, edits: [{ action, name, type }] }) {
  return `${door.name}, ${user}, ${action} ${name} ${type}`;
}
