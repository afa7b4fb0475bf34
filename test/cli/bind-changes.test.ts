import { type Bind, startBind } from "../support/bind";
import { type FaultProxy, startFaultProxy } from "../support/fault-proxy";
import { project } from "./project";

let bind: Bind;
let proxy: FaultProxy;

beforeAll(async () => {
  bind = await startBind({
    zones: {
      "life.test": "theirs A 192.0.2.99",
      "swap.test": "",
      "ttl.test": "",
      "ns.test": "",
      "race.test": "",
    },
  });
  proxy = await startFaultProxy(bind);
});
beforeEach(() => proxy.reset());
afterAll(() => Promise.all([proxy.stop(), bind.stop()]));

const manifest = (zone: string, records: object, settings = {}) => ({
  backends: { bind: { ...bind.backend, server: proxy.server } },
  zones: { [zone]: { records, ...settings } },
});

/** What dig answers before each update of an apply, and at its end: every state that a client can see. */
async function statesDuring(apply: () => Promise<unknown>, name: string, type: string) {
  const states: string[][] = [];
  const look = async () => states.push(await bind.dig(name, type));
  proxy.faults = { beforeUpdate: look };
  await apply();
  await look();
  return states;
}

test("creates, updates, repairs and removes, and leaves the rest of the zone alone", async () => {
  const untouched = await bind.axfr("life.test");
  const governed = (records) => ({
    groups: { web: { admins: ["web-ci"] } },
    ...manifest("life.test", records, { adminGroup: "web", acl: [{ group: "web", accessLevel: "Write" }] }),
  });
  const dns = project(governed({ www: { A: "192.0.2.1" } }));
  expect((await dns.changes()).map(({ kind }) => kind)).toEqual(["group", "zone", "aclRule", "recordSet"]);
  await dns.apply();
  expect(await bind.dig("www.life.test", "A")).toEqual(["192.0.2.1"]);

  const serial = await bind.serial("life.test");
  expect((await dns.apply()).stdout).toBe("No changes.\n");
  expect(await bind.serial("life.test")).toBe(serial);

  const edited = governed({ www: { A: "192.0.2.2" } });
  await dns.apply(edited);
  expect(await bind.dig("www.life.test", "A")).toEqual(["192.0.2.2"]);

  await bind.nsupdate("life.test", "add www.life.test 3600 A 203.0.113.7");
  expect(await dns.run("drift")).toMatchObject({
    status: 2,
    stdout: expect.stringMatching(/~ www.life.test. +A +3600 +- 203.0.113.7/),
  });
  await dns.apply(edited);
  expect(await bind.dig("www.life.test", "A")).toEqual(["192.0.2.2"]);
  expect((await dns.run("drift")).status).toBe(0);

  await dns.apply(governed({}));
  expect(await bind.axfr("life.test")).toEqual(untouched);
});

test("A to CNAME and back each take one update, and the name always resolves", async () => {
  const web = { A: "192.0.2.9" };
  const [address, alias] = [{ A: "192.0.2.1" }, { CNAME: "web" }].map((www) =>
    manifest("swap.test", { web, www }),
  );
  const dns = project(address);
  await dns.apply();
  const answers = [["192.0.2.1"], ["192.0.2.9", "web.swap.test."]];
  expect(await statesDuring(() => dns.apply(alias), "www.swap.test", "A")).toEqual(answers);
  expect(await statesDuring(() => dns.apply(address), "www.swap.test", "A")).toEqual(answers.toReversed());
  expect(await dns.changes()).toEqual([]);
});

test("a TTL-only edit takes one update", async () => {
  const withTtl = (ttl) => manifest("ttl.test", { www: { A: { ttl, values: "192.0.2.1" } } });
  const dns = project(withTtl("1h"));
  await dns.apply();
  expect(await statesDuring(() => dns.apply(withTtl(60)), "www.ttl.test", "A")).toEqual([
    ["192.0.2.1"],
    ["192.0.2.1"],
  ]);
  expect(await bind.axfr("ttl.test")).toContain("www.ttl.test. 60 A 192.0.2.1");
  expect(await dns.changes()).toEqual([]);
});

test("the apex NS change in one update, even to a wholly other set", async () => {
  const servers = (...labels) => labels.map((label) => `${label}.elsewhere.test.`);
  const dns = project(manifest("ns.test", { "@": { NS: servers("a", "b") } }));
  await dns.apply();
  for (const [before, after] of [
    [servers("a", "b"), servers("b", "c")],
    [servers("b", "c"), servers("d")],
  ]) {
    const apply = () => dns.apply(manifest("ns.test", { "@": { NS: after } }));
    expect(await statesDuring(apply, "ns.test", "NS")).toEqual([before, after]);
    expect(await dns.changes()).toEqual([]);
  }
});

test("a record changed between read and write is a conflict, and is not overwritten", async () => {
  const dns = project(manifest("race.test", { www: { A: "192.0.2.1" } }));
  await dns.apply();
  dns.declare(manifest("race.test", { www: { A: "192.0.2.2" }, other: { A: "192.0.2.4" } }));
  proxy.reset();
  proxy.faults.beforeUpdate = (count) =>
    count === 1 && bind.nsupdate("race.test", "delete www.race.test A", "add www.race.test 3600 A 192.0.2.3");
  expect(await dns.run("apply --yes")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/www.race.test. A/),
  });
  expect(await bind.dig("www.race.test", "A")).toEqual(["192.0.2.3"]);
  expect(await bind.dig("other.race.test", "A")).toEqual([]);
});
