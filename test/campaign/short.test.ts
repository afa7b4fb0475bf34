import { campaign } from "./campaign";

test("no fault loses a record, halves a change, fakes a success or falsifies the history", async () => {
  const { struck, flaws } = await campaign({ runs: 18, seed: 1, lanes: 2 });
  expect(flaws).toEqual([]);
  expect(Object.values(struck)).toEqual(Object.values(struck).map(() => 2));
}, 600_000);
