import { project } from "../cli/project";
import { codesOf, serviceOn } from "../support/service";
import { family, runOf, startEstate } from "./estate";

const families = Array.from({ length: 30 }, (_, n) => family(`f${n}`, 1));
let estate, service, zones, P, C, T;
beforeAll(async () => (estate = await startEstate(families)));
beforeEach(async () => {
  for (const proxy of estate.proxies) proxy.reset();
  zones = families.pop();
  [P, C, T] = Object.values(zones).map(({ name }) => name);
  service = await serviceOn(estate.backends);
});
afterEach(() => service.close());
afterAll(() => estate.stop());

const reversed = (lines) => Object.fromEntries(Object.entries(lines).reverse());
const updates = () => estate.proxies.reduce((sum, { counts }) => sum + counts.update, 0);
const delegation = () => [`lab NS ns.${C}.`, "ns.lab A 192.0.2.2"];

/** Applies the lines, checks that the questions are answered throughout, and gives the number of updates. */
async function move(lines, questions) {
  const [moments, before] = [[], updates()];
  estate.beforeEachUpdate(async () => moments.push(await estate.answered(questions)));
  expect(await service.planAndApply(runOf(zones, lines))).toMatchObject({ status: "Complete" });
  for (const moment of [...moments, await estate.answered(questions)]) expect(moment).toEqual(questions);
  return updates() - before;
}

describe.each([
  ["in the manifest's order", (lines) => lines],
  ["in the other order", reversed],
])("%s", (_, arranged) => {
  test("a name moves into a new child zone and back, with one update of each zone", async () => {
    const inParent = { parent: ["db.lab A 192.0.2.7"], child: [] };
    await move(inParent, []);
    expect(await move(arranged({ parent: delegation(), child: ["db A 192.0.2.7"] }), [`db.${C} A`])).toBe(2);
    expect(await move(arranged(inParent), [`db.${C} A`])).toBe(2);
  });

  test("a zone that both gains a target and loses one is split around the zone that points at them", async () => {
    const pointing = (host) => ({
      parent: [`www CNAME ${host}.${T}.`, `@ MX 10 ${host}.${T}.`, `_sip._tcp SRV 0 0 1 ${host}.${T}.`],
      third: [`${host} A 192.0.2.7`],
    });
    await move(pointing("old"), []);
    const { warnings } = await service.plan(runOf(zones, pointing("new")));
    expect(warnings).toMatchObject([
      { code: "NotAtomic", message: expect.stringContaining(`${T}. take 2 steps`) },
    ]);
    expect(await move(arranged(pointing("new")), [`www.${P} A`, `${P} MX`, `_sip._tcp.${P} SRV`])).toBe(3);
  });

  test("an alias that leads on through a set that stays waits for the end of the chain", async () => {
    const third = [`hop CNAME end.${C}.`];
    await move({ parent: [...delegation(), "www A 192.0.2.7"], third, child: [] }, []);
    const next = { parent: [...delegation(), `www CNAME hop.${T}.`], third, child: ["end A 192.0.2.7"] };
    expect(await move(arranged(next), [`www.${P} A`])).toBe(2);
  });

  test("a new alias comes after its target", async () => {
    const seen = [];
    estate.beforeEachUpdate(async () => seen.push(await estate.binds[0].dig(`www.${P}`, "CNAME")));
    await service.planAndApply(
      runOf(zones, arranged({ parent: [`www CNAME web.${T}.`], third: ["web A 192.0.2.7"] })),
    );
    expect(seen).toEqual([[], []]);
  });
});

test("a child that moves to other servers is filled before its delegation follows, and emptied after", async () => {
  const at = (host, child) => ({ parent: [`lab NS ${host}`, "ns.lab A 192.0.2.2"], child });
  const seen = [];
  const look = async () =>
    seen.push([await estate.binds[1].dig(`db.${C}`, "A"), await estate.binds[0].axfr(P)]);
  await move(at("ns.elsewhere.example.", []), []);
  estate.beforeEachUpdate(look);
  await service.planAndApply(runOf(zones, at(`ns.${C}.`, ["db A 192.0.2.7"])));
  await service.planAndApply(runOf(zones, reversed(at("ns.elsewhere.example.", []))));
  const isHere = ([, lines]) => lines.includes(`${C}. 300 NS ns.${C}.`);
  expect(seen.filter(isHere).map(([addresses]) => addresses)).toEqual([["192.0.2.7"]]);
});

test("a child that gains only PTRs is filled before it is delegated", async () => {
  await move({ parent: ["5.lab PTR host.example."], child: [] }, []);
  expect(await move({ parent: delegation(), child: ["5 PTR host.example."] }, [`5.${C} PTR`])).toBe(2);
});

test("without transfers, wildcards and declared aliases are followed", async () => {
  await service.close();
  const backends = Object.entries(estate.backends).map(([name, config]) => [
    name,
    { ...config, transfer: "none" },
  ]);
  service = await serviceOn(Object.fromEntries(backends));
  const hops = ["old", "new"].map((side) => `${side} CNAME x.${side}.${T}.`);
  const pointing = (side) => ({ parent: [...hops, `www CNAME ${side}`], third: [`*.${side} A 192.0.2.7`] });
  await move(pointing("old"), []);
  expect(await move(pointing("new"), [`www.${P} A`])).toBe(3);
});

test("a rollback follows a chain through a zone that it does not change", async () => {
  const child = ["old", "new"].map((side) => `${side} CNAME ${side}.${T}.`);
  const pointing = (side) => ({
    parent: [...delegation(), `www CNAME ${side}.${C}.`],
    child,
    third: [`${side} A 192.0.2.7`],
  });
  await move(pointing("old"), []);
  const { id } = await service.planAndApply(runOf(zones, pointing("new")));
  const moments = [];
  estate.beforeEachUpdate(async () => moments.push(await estate.answered([`www.${P} A`])));
  const { plan, run } = await service.planRollback(id);
  await service.apply(plan, run);
  expect(moments).toEqual(Array(3).fill([`www.${P} A`]));
});

test("zones that point at each other's changing addresses are not split", async () => {
  const lines = (host, address) => ({
    parent: [`www CNAME ${host}.${T}.`, `a A ${address}`, `b A ${address}`],
    third: [`www CNAME ${host}.${P}.`, `a A ${address}`, `b A ${address}`],
  });
  await move(lines("a", "192.0.2.7"), []);
  expect(await move(lines("b", "192.0.2.8"), [`www.${P} A`, `www.${T} A`])).toBe(2);
});

test("zones that have nothing to do with each other are not read again", async () => {
  const run = runOf(zones, { parent: ["www CNAME web", "web A 192.0.2.7"], third: ["web A 192.0.2.7"] });
  await service.planAndApply(run);
  expect(estate.proxies.map(({ counts }) => counts.transfer)).toEqual([1, 1]);
});

test("the plan warns where no order keeps a name's mail host", async () => {
  await move({ parent: ["b A 192.0.2.7", "c A 192.0.2.7"], third: [`a MX 10 b.${P}.`] }, []);
  const next = { parent: [`b MX 10 c.${P}.`, "c A 192.0.2.7"], third: [`a CNAME b.${P}.`] };
  expect(codesOf((await service.plan(runOf(zones, next))).warnings)).toContain("GapAcrossZones");
});

describe("when the last step of a split run fails", () => {
  const pointing = (host) => ({ parent: [`www CNAME ${host}.${T}.`], third: [`${host} A 192.0.2.7`] });
  const meddle = () => estate.binds[1].nsupdate(T, `add old.${T} 300 A 192.0.2.9`);

  test("the steps are undone, last first, with no gap", async () => {
    await move(pointing("old"), []);
    const moments = [];
    estate.beforeEachUpdate(async () => {
      if (moments.push(await estate.answered([`www.${P} A`])) === 3) await meddle();
    });
    expect(await service.planAndApply(runOf(zones, pointing("new")))).toMatchObject({ status: "Failed" });
    expect(moments).toEqual(Array(5).fill([`www.${P} A`]));
    expect(await estate.binds[0].dig(`www.${P}`, "CNAME")).toEqual([`old.${T}.`]);
    expect(await estate.binds[1].dig(`new.${T}`, "A")).toEqual([]);
  });

  test("a target stays if the alias cannot be put back", async () => {
    await move(pointing("old"), []);
    let count = 0;
    estate.beforeEachUpdate(async () => {
      if (++count !== 3) return;
      await meddle();
      estate.proxies[0].faults.request = () => "cut";
    });
    const report = await service.planAndApply(runOf(zones, pointing("new")));
    expect(report).toMatchObject({ status: "PartialFailure", leftovers: [{}, {}] });
    expect(codesOf(report.problems)).toContain("KeptForOtherZone");
    expect(await estate.answered([`www.${P} A`])).toHaveLength(1);
  });
});

describe("apply --keep-going", () => {
  const manifest = (parent, third, more = {}) => ({
    backends: estate.backends,
    zones: { [T]: { backend: "dns1", records: third }, [P]: { backend: "dns0", records: parent } },
    ...more,
  });
  const www = (address) => ({ www: { A: address } });
  const kill = () => (estate.proxies[1].faults.request = () => "cut");

  test("applies the other zones and the groups, names the dead zone, and exits with 1", async () => {
    const groups = { ops: { email: "ops@example.test", admins: ["ada"] } };
    const dns = project(manifest(www("192.0.2.7"), www("192.0.2.7"), { groups }));
    kill();
    expect(await dns.run("apply --yes")).toMatchObject({ status: 1 });
    expect(await estate.binds[0].dig(`www.${P}`, "A")).toEqual([]);

    const { status, stdout, stderr } = await dns.run("apply --yes --keep-going");
    expect(status).toBe(1);
    expect(stdout).toContain(`Applied to ${P}.: `);
    expect(stderr).toContain(`Not applied: 1 of 2 zones (${T}.).`);
    expect(await estate.binds[0].dig(`www.${P}`, "A")).toEqual(["192.0.2.7"]);

    estate.proxies[1].reset();
    expect(await dns.changes()).toMatchObject([{ zone: `${T}.` }, { zone: `${T}.` }]);
    expect(await dns.run("apply --yes --keep-going")).toMatchObject({ status: 0 });
    expect(await dns.changes()).toEqual([]);
  });

  test("goes on past a zone that fails as it is written, also from a saved plan", async () => {
    const dns = project(manifest(www("192.0.2.7"), www("192.0.2.7")));
    await dns.run(`plan --out ${dns.folder}/plan.json`);
    estate.proxies[1].faults.beforeUpdate = () => estate.binds[1].nsupdate(T, `add www.${T} 300 A 192.0.2.9`);
    const { status, stderr } = await dns.run(`apply --plan ${dns.folder}/plan.json --keep-going`);
    expect(status).toBe(1);
    expect(stderr).toContain(`The apply to ${T}. failed`);
    expect(await estate.binds[0].dig(`www.${P}`, "A")).toEqual(["192.0.2.7"]);
  });

  test("holds back a zone that would point at what the dead one lacks", async () => {
    const dns = project(manifest(www("192.0.2.7"), {}));
    await dns.apply();
    dns.declare(manifest({ www: { CNAME: `www.${T}.` } }, www("192.0.2.7")));
    kill();
    const { status, stderr } = await dns.run("apply --yes --keep-going");
    expect([status, stderr]).toEqual([1, expect.stringContaining(`changes to ${P}. were held back`)]);
    expect(await estate.binds[0].dig(`www.${P}`, "A")).toEqual(["192.0.2.7"]);
  });

  test("holds back a zone that would delete what the dead one still points at", async () => {
    const dns = project(manifest(www("192.0.2.7"), { www: { CNAME: `www.${P}.` } }));
    await dns.apply();
    dns.declare(manifest({}, www("192.0.2.7")));
    kill();
    expect(await dns.run("apply --yes --keep-going --allow-mass-delete")).toMatchObject({ status: 1 });
    expect(await estate.answered([`www.${T} A`])).toHaveLength(1);
  });

  test("with nothing to tell what a dead zone held, deletes nothing in a zone that it points into", async () => {
    await estate.binds[0].nsupdate(P, `add old.${P} 300 A 192.0.2.7`);
    const whole = manifest(
      { ns1: { A: "192.0.2.53" }, new: { A: "192.0.2.7" } },
      { www: { CNAME: `new.${P}.` } },
    );
    whole.zones[P].manage = "all";
    kill();
    const { status, stdout, stderr } = await project(whole).run(
      "apply --yes --keep-going --allow-mass-delete --format json",
    );
    expect([status, stderr]).toEqual([1, expect.stringContaining(`has changed too: old.${P}. A`)]);
    expect(JSON.parse(stdout).errors).toMatchObject([{ message: expect.stringContaining(T) }]);
    expect(await estate.answered([`old.${P} A`, `new.${P} A`])).toHaveLength(2);
  });

  test("makes a batch of each step, and drops a group last", async () => {
    const groups = { ops: { email: "ops@example.test", admins: ["ada"] } };
    const pointing = (host, more) =>
      manifest({ www: { CNAME: `${host}.${T}.` } }, { [host]: { A: "192.0.2.7" } }, more);
    const dns = project(pointing("old", { groups }));
    await dns.apply();
    const { stdout } = await dns.apply(pointing("new"), "--keep-going --allow-mass-delete");
    expect(stdout.match(/^Applied to .*?:/gm)).toEqual([
      ...[T, P, T].map((zone) => `Applied to ${zone}.:`),
      "Applied to the store:",
    ]);
    expect(await dns.changes()).toEqual([]);
  });
});
