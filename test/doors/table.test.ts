import { PROFILES } from "../../provider/planner/rules/profiles";
import { DOORS } from "./columns";
import { limitOf } from "./columns/door";
import { entriesIn } from "./row";
import { CELLS } from "./table";
import { ROWS } from "./topics";

/** The table runs on BIND, which holds no routed or proxied set. test/options/doors.test.ts sends those through the doors. */
const BEYOND_BIND = ["lacksOptions"];

test("each entry of a profile decides a row", () => {
  const entries = Object.values(PROFILES).flatMap((profile) =>
    Object.keys(profile).filter((key) => typeof profile[key] === "boolean"),
  );
  expect(new Set([...ROWS.flatMap(({ verdict }) => entriesIn(verdict)), ...BEYOND_BIND])).toEqual(
    new Set(entries),
  );
});

test("each profile has a door", () => {
  expect(new Set(DOORS.map(({ profile }) => profile))).toEqual(new Set(Object.keys(PROFILES)));
});

test("only the listed cells are left out, each for a limit of its door", () => {
  const leftOut = CELLS.filter(limitOf);
  const rows = {};
  for (const cell of leftOut) (rows[`${cell.door.name}: ${limitOf(cell)}`] ??= []).push(cell.row.title);
  expect({ count: leftOut.length, rows }).toMatchSnapshot();
});
