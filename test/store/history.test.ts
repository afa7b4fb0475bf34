import { batch, group, open, set, STORE_KINDS } from "./fixtures";

const record = (zone, label, type = "A") => {
  const name = `${label}.${zone}`;
  return {
    kind: "recordSet",
    zone: { name: zone, backend: "b" },
    name,
    type,
    before: null,
    after: set(name, { type }),
  };
};
const day = (n) => `2026-01-0${n}T00:00:00.000Z`;
const BATCHES = [
  [batch("b1", { createdAt: day(1) }), [record("a.", "www"), record("a.", "www", "TXT"), record("b.", "x")]],
  [
    batch("b2", { createdAt: day(2), user: "ops" }),
    [{ kind: "group", before: null, after: group("web").group }],
  ],
  [batch("b3", { createdAt: day(3), origin: "sync" }), [record("b.", "y"), record("a.", "www")]],
];
const ALL = ["b3 y.b.", "b3 www.a.", "b2 web", "b1 www.a.", "b1 www.a.", "b1 x.b."];
const brief = ({ entries }) => entries.map(({ batch, change }) => `${batch.id} ${change.after.name}`);

describe.each(STORE_KINDS)("the history in a $kind store", ({ newLocation }) => {
  let store;
  beforeEach(async () => {
    store = await open(await newLocation());
    await store.transaction(async (writer) => {
      for (const [opened, changes] of BATCHES) await writer.openBatch(opened, changes);
    });
  });
  const close = (id, outcome) => store.transaction((writer) => writer.closeBatch(id, outcome));

  test("a batch is found by the start of its ID, which is no pattern", async () => {
    const ids = async (prefix, limit = 9) => (await store.batchesStarting(prefix, limit)).map(({ id }) => id);
    expect([await ids("b"), await ids("b", 2), await ids("b2")]).toEqual([
      ["b3", "b2", "b1"],
      ["b3", "b2"],
      ["b2"],
    ]);
    for (const prefix of ["%", "b%", "b_", "_", "*", "B", "1", "b22", "\\", "'"])
      expect(await ids(prefix)).toEqual([]);
  });

  test("filters narrow it, alone and together", async () => {
    for (const [filter, expected] of [
      [{}, ALL],
      [{ zones: ["b.", "c."] }, ["b3 y.b.", "b1 x.b."]],
      [{ zones: [] }, []],
      [{ name: "web" }, ["b2 web"]],
      [{ name: "www.a.", type: "A" }, ["b3 www.a.", "b1 www.a."]],
      [{ kind: "group" }, ["b2 web"]],
      [{ user: "ops" }, ["b2 web"]],
      [{ user: "' or ''='" }, []],
      [{ batch: "b3" }, ALL.slice(0, 2)],
      [{ since: day(2) }, ALL.slice(0, 3)],
      [{ since: day(2), until: day(2) }, ["b2 web"]],
    ]) {
      expect([filter, brief(await store.history({ ...filter, limit: 10 }))]).toEqual([filter, expected]);
    }
  });

  test("an owner's complete applies are found, and what others did to owned sets", async () => {
    const owned = (label, owner) => ({ ...record("a.", label), former: { owner } });
    await store.transaction(async (writer) => {
      await writer.openBatch(batch("b4", { owner: "m", origin: "apply" }), [owned("taken", "n")]);
      await writer.openBatch(batch("b5", { owner: "m", origin: "rollback" }), [
        owned("held", "m"),
        owned("free", null),
      ]);
    });
    const found = async (filter) => brief(await store.history({ ...filter, limit: 9 }));
    expect(await found({ appliedBy: "m" })).toEqual([]);
    for (const id of ["b4", "b5"]) await close(id, { status: "Complete", changes: "Complete" });
    expect([await found({ appliedBy: "m" }), await found({ strayed: true })]).toEqual([
      ["b4 taken.a."],
      ["b5 held.a."],
    ]);
  });

  test("pages of any size give each change once, even when a batch arrives between them", async () => {
    for (const limit of [1, 2, 4, 6]) {
      let page = await store.history({ limit });
      const seen = brief(page);
      while (page.next) seen.push(...brief((page = await store.history({ limit, from: page.next }))));
      expect(seen).toEqual(ALL);
    }
    const { next } = await store.history({ limit: 1 });
    await store.transaction((writer) => writer.openBatch(batch("b4"), [record("a.", "new")]));
    expect(brief(await store.history({ limit: 9, from: next }))).toEqual(ALL.slice(1));
    await expect(store.history({ limit: 1, from: "x" })).rejects.toThrow("does not mark a page");
  });

  test("an entry has its batch and its own status", async () => {
    await close("b3", { status: "PartialFailure", changes: "Failed", exceptions: new Map([[1, "Unknown"]]) });
    const [opened, changes] = BATCHES[2];
    expect((await store.history({ limit: 2 })).entries).toEqual(
      ["Failed", "Unknown"].map((status, n) => ({
        batch: { ...opened, status: "PartialFailure" },
        change: { ...changes[n], status },
      })),
    );
  });

  test("open batches are found by zone, oldest first, until they are closed", async () => {
    expect(await store.openBatches(["a.", "b."])).toEqual([BATCHES[0][0], BATCHES[2][0]]);
    await close("b1", { status: "Complete", changes: "Complete" });
    expect([await store.openBatches(["b."]), await store.openBatches(["c."])]).toEqual([[BATCHES[2][0]], []]);
  });
});
