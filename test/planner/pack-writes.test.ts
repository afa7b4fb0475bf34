import { packWrites } from "../../provider/planner/pack-writes";
import { brief, problemsFrom, set } from "../support/declare";

function change(before, after) {
  const sides = { before: before && set(before), after: after && set(after) };
  const { name, type } = sides.before ?? sides.after;
  return { name, type, ...sides };
}

const atMost = (capacity) => [{ capacity, weigh: () => 1 }];
const steps = (changes, capacity) =>
  packWrites(changes, atMost(capacity)).map((batch) =>
    batch.map((item) => brief(item).split(" ", 3).join(" ")),
  );

test("a target comes before what points at it, and goes only after nothing does", () => {
  const changes = [
    change("old A 192.0.2.1", null),
    change("@ MX 10 old", "@ MX 10 mail"),
    change(null, "www CNAME edge"),
    change(null, "edge CNAME mail"),
    change(null, "mail A 192.0.2.2"),
  ];
  expect(steps(changes, 1).flat()).toEqual(["+ mail A", "~ @ MX", "+ edge CNAME", "+ www CNAME", "- old A"]);
});

test("a name stays whole, with its deletes first and its DS after its NS", () => {
  const changes = [
    change(null, "a TXT x"),
    change(null, `sub DS 1 13 2 ${"ab".repeat(32)}`),
    change(null, "sub NS ns.example.net."),
    change("sub CNAME a", null),
  ];
  expect(steps(changes, 3)).toEqual([["+ a TXT"], ["- sub CNAME", "+ sub NS", "+ sub DS"]]);
});

test("a loop of aliases and a very long chain are both ordered", () => {
  const chain = Array.from({ length: 20_000 }, (_, n) => change(null, `n${n} CNAME n${(n + 1) % 20_000}`));
  expect(packWrites(chain, atMost(5000)).map(({ length }) => length)).toEqual([5000, 5000, 5000, 5000]);
});

test("a name that fits no write is refused", () => {
  const changes = [change(null, "a TXT x"), change(null, "a A 192.0.2.1")];
  expect(problemsFrom(() => steps(changes, 1))).toMatchObject([{ code: "ChangeTooLarge" }]);
});
