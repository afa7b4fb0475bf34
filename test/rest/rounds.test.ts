import { roundsOf } from "../../provider/server/queue/rounds";

/** A job is written as its edits, such as `a:www b:www`. */
const job = (id) => ({
  id,
  edits: id.split(" ").map((edit) => ({ zone: { name: edit[0], backend: "dns" }, name: edit })),
});

test.each([
  ["different names of a zone share a round", ["a:1", "b:1", "a:2"], [], [["a:1", "a:2"], ["b:1"]]],
  ["a second change to a name waits, and nothing passes it", ["a:1", "a:1", "a:2"], [], [["a:1"]]],
  [
    "a batch waits for each of its zones, and holds them all back",
    ["a:1", "a:2 b:1", "b:2", "c:1"],
    [],
    [["a:1"], ["c:1"]],
  ],
  ["a batch goes alone", ["a:1 a:2", "a:3"], [], [["a:1 a:2"]]],
  ["a busy zone holds back what follows", ["a:1 b:1", "b:2", "c:1"], ["a"], [["c:1"]]],
])("%s", (_, queue, busy, expected) => {
  expect(roundsOf(queue.map(job), busy).map(({ jobs }) => jobs.map(({ id }) => id))).toEqual(expected);
});
