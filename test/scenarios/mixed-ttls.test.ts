import { join } from "node:path";
import { startPlugin } from "../pulumi/client";
import { scratch } from "../support/scratch";
import { APPLY, projectOn, TARGETS } from "./targets";

const VALUES = ["192.0.2.1", "192.0.2.2"];
const mixed = (zone) => [`www.${zone}. 300 A ${VALUES[0]}`, `www.${zone}. 86400 A ${VALUES[1]}`];
const ZONES = ["low.test", "high.test", "saved.test", "stack.test"];

describe.each(["PowerDNS", "zonefile"])("a set with two TTLs on %s", (name) => {
  let target;
  beforeAll(async () => {
    target = await TARGETS[name](Object.fromEntries(ZONES.map((zone) => [zone, mixed(zone)])));
  });
  afterAll(() => target.stop());
  const declaring = (zone, ttl) =>
    projectOn(target, zone, { records: { www: { A: { ttl, values: VALUES } } } });
  const served = async (zone) => (await target.axfr(zone)).filter((line) => line.startsWith("www")).sort();
  const evenAt = (zone, ttl) => VALUES.map((value) => `www.${zone}. ${ttl} A ${value}`);

  test.each([
    ["low.test", 300, "86400 -> 300"],
    ["high.test", 86400, "300 -> 86400"],
  ])("is an update in %s, declared with %i", async (zone, ttl, shown) => {
    const dns = declaring(zone, ttl);
    expect(await dns.run(APPLY)).toMatchObject({ status: 0, stdout: expect.stringContaining(shown) });
    expect(await served(zone)).toEqual(evenAt(zone, ttl));
    expect(await dns.changes()).toEqual([]);
  });

  test("is updated by a saved plan", async () => {
    const dns = declaring("saved.test", 300);
    const plan = join(dns.folder, "plan.json");
    await dns.run(`plan --out ${plan}`);
    expect(await dns.run(`${APPLY} --plan ${plan}`)).toMatchObject({ status: 0 });
    expect(await dns.changes()).toEqual([]);
  });

  test("shows in a refresh, and the next update mends it", async () => {
    const plugin = await startPlugin(scratch(), { backends: { main: target.backend } });
    // No write leaves two TTLs, so the state is made up.
    const inputs = { zone: "stack.test", name: "www", type: "A", ttl: 300, values: VALUES, backend: "main" };
    const outputs = { ...inputs, fqdn: "www.stack.test." };
    const read = await plugin.read({ type: "RecordSet", id: "main:stack.test/www/A", inputs, outputs });
    expect(read.outputs.ttl).toBe(86400);
    const updated = await plugin.update(read, { ttl: 300 });
    expect((await plugin.read(updated)).outputs.ttl).toBe(300);
    expect(await served("stack.test")).toEqual(evenAt("stack.test", 300));
  });
});
