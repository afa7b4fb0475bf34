import { UserError } from "../../provider/base/problems";
import { NO_DECLARATIONS } from "../../provider/model/declarations";
import { PartlyApplied } from "../../provider/core/service";
import { parseName } from "../../provider/dns/name";
import { hasDifferences } from "../../provider/planner/plan";
import { openStore } from "../../provider/store/open";
import { freshKey, startBind } from "../support/bind";
import { brief, manifestRun, records, resourceOwner } from "../support/declare";
import { startFaultProxy } from "../support/fault-proxy";
import { codesOf, refusalOf, serviceOn } from "../support/service";

const names = Array.from({ length: 12 }, (_, n) => `z${n}.test`);
const outside = freshKey("outside");
let bind, proxy, service, name;

beforeAll(async () => {
  const zones = [...names, "views.test"];
  bind = await startBind({ zones, keys: [outside], views: { outside: ["views.test"] } });
  proxy = await startFaultProxy(bind);
});
beforeEach(async () => {
  proxy.reset();
  name = parseName(names.pop());
  service = await serviceOn({ dns: { ...bind.backend, server: proxy.server } });
});
afterEach(() => service.close());
afterAll(() => Promise.all([proxy.stop(), bind.stop()]));

const declaring = (lines, options) => manifestRun([records(lines, { name })], options);
const steps = (plan) => plan.zones.flatMap(({ changes }) => changes.map(brief));

test("an apply is recorded, and the second plan is empty", async () => {
  const run = declaring(["www A 192.0.2.1"], { comment: "launch" });
  const { id, status } = await service.planAndApply(run);
  expect(status).toBe("Complete");
  expect(await bind.dig(`www.${name}`, "A")).toEqual(["192.0.2.1"]);
  expect(await service.plan(run)).toMatchObject({
    governance: [],
    warnings: [],
    zones: [{ changes: [], claims: [] }],
  });

  const store = await openStore(service.storeLocation);
  expect(await store.batch(id)).toMatchObject({
    status: "Complete",
    owner: "dnsform.yaml",
    comment: "launch",
  });
  expect(await store.changesOf(id)).toMatchObject([
    { kind: "recordSet", status: "Complete" },
    { kind: "zone" },
  ]);
  await store.close();
});

test("an empty store is no difference, and warns of what it cannot see", async () => {
  await bind.nsupdate(name, `add www.${name} 300 A 192.0.2.1`);
  const plan = await service.plan(declaring(["www A 192.0.2.1"]));
  expect(hasDifferences(plan)).toBe(false);
  expect(codesOf(plan.warnings)).toEqual(["RemovalsUnseen"]);
});

test("a takeover needs consent once the store knows the zone", async () => {
  await service.planAndApply(declaring([]));
  await bind.nsupdate(name, `add www.${name} 300 A 192.0.2.9`);
  expect(await refusalOf(service.planAndApply(declaring(["www A 192.0.2.1"])))).toEqual([
    "TakeoverNeedsOverwrite",
  ]);
  await service.planAndApply(declaring(["www A 192.0.2.1"], { overwrite: true }));
  expect(await bind.dig(`www.${name}`, "A")).toEqual(["192.0.2.1"]);
});

test("a TTL that changed since the plan is a conflict, and nothing is sent", async () => {
  await service.planAndApply(declaring(["www A 192.0.2.1"]));
  const run = declaring(["www A 192.0.2.2", "new TXT a"]);
  const plan = await service.plan(run);
  await bind.nsupdate(name, `add www.${name} 60 A 192.0.2.1`);
  proxy.reset();
  expect(await refusalOf(service.apply(plan, run))).toEqual(["Conflict"]);
  expect(proxy.counts.update).toBe(0);
});

test("a CNAME that the server ignores is caught, and the old set comes back", async () => {
  await service.planAndApply(declaring(["www A 192.0.2.1"]));
  proxy.reset();
  proxy.faults.beforeUpdate = (count) => count === 1 && bind.nsupdate(name, `add www.${name} 300 TXT theirs`);
  const report = await service.planAndApply(declaring(["www CNAME web"]));
  expect(report).toMatchObject({ status: "Failed", leftovers: [] });
  expect(await bind.dig(`www.${name}`, "A")).toEqual(["192.0.2.1"]);
  expect(await bind.dig(`www.${name}`, "TXT")).toEqual(['"theirs"']);
});

test("when a later message meets a conflict, the earlier ones are undone", async () => {
  const before = await bind.axfr(name);
  const lines = Array.from({ length: 400 }, (_, n) => `t${n} TXT ${"x".repeat(250)}`);
  proxy.faults.beforeUpdate = (count) =>
    count === 2 && bind.nsupdate(name, `add t399.${name} 300 TXT theirs`);
  const run = declaring(lines);
  const plan = await service.plan(run);
  expect(codesOf(plan.warnings)).toContain("NotAtomic");
  expect(await service.apply(plan, run)).toMatchObject({ status: "Failed", leftovers: [] });
  expect(await bind.axfr(name)).toEqual([...before, `t399.${name} 300 TXT "theirs"`].sort());
});

test("a dropped zone is abandoned, and keeps its records", async () => {
  await service.planAndApply(declaring(["www A 192.0.2.1"]));
  const run = manifestRun([]);
  const plan = await service.plan(run);
  expect(plan).toMatchObject({ governance: [{ kind: "zone", after: null }], zones: [] });
  await service.apply(plan, run);
  expect(await service.zone({ name, backend: "dns" })).toBeUndefined();
  expect(await bind.dig(`www.${name}`, "A")).toEqual(["192.0.2.1"]);
});

test("owners who call one backend by different names still see each other's sets", async () => {
  await service.planAndApply(declaring(["www A 192.0.2.1"]));
  const other = await serviceOn(
    { primary: { ...bind.backend, server: proxy.server } },
    { store: service.storeLocation },
  );
  const theirs = (lines) =>
    manifestRun([records(lines, { name, backend: "primary", manage: "all" })], { owner: "b" });
  expect(steps(await other.plan(theirs(["ns1 3600 A 192.0.2.53"])))).toEqual([]);
  expect(await refusalOf(other.plan(theirs(["www A 192.0.2.2"])))).toEqual(["OwnedByAnother"]);
  await other.close();
});

test("what is owned in one view is not deleted from another", async () => {
  const views = parseName("views.test");
  const inView = (backend, lines) => records(lines, { name: views, backend });
  const both = await serviceOn({ in: bind.backend, out: { ...bind.backend, key: outside } });
  await both.planAndApply(manifestRun([inView("in", ["a TXT in"]), inView("out", ["b TXT out"])]));
  await bind.nsupdate("views.test", "add b.views.test 300 TXT unmanaged");
  expect(
    steps(await both.plan(manifestRun([inView("in", ["a TXT in"]), inView("out", ["b TXT out"])]))),
  ).toEqual([]);
  await both.close();
});

test("when the store fails after a shared write, each run is told what DNS holds of its own", async () => {
  const runOf = (line) => ({
    owner: resourceOwner(line),
    declared: { ...NO_DECLARATIONS, records: [records([line], { name })] },
  });
  proxy.faults.beforeUpdate = async (count) => {
    if (count > 1) return;
    await bind.nsupdate(name, `add taken.${name} 300 A 192.0.2.9`);
    const full = new UserError({ code: "StoreDiskFailure", message: "the disk is full" });
    jest.spyOn(service.context.store, "transaction").mockRejectedValueOnce(full);
  };
  const [free, taken] = await Promise.all(
    ["free A 192.0.2.1", "taken A 192.0.2.2"].map((line) =>
      service.converge(runOf(line)).catch((error) => error),
    ),
  );
  expect(free).toBeInstanceOf(PartlyApplied);
  expect(free.message).toContain("DNS has the changes");
  expect(taken).not.toBeInstanceOf(PartlyApplied);
  expect(codesOf(taken.problems)).toEqual(["RecordAlreadyExists"]);
  expect(await bind.dig(`free.${name}`, "A")).toEqual(["192.0.2.1"]);
  expect(await bind.dig(`taken.${name}`, "A")).toEqual(["192.0.2.9"]);
});
