import { startBind } from "../support/bind";
import { project } from "./project";

const GLUED = "lab NS ns.lab\nns.lab 86400 A 192.0.2.2";
let bind;
beforeAll(async () => {
  bind = await startBind({
    zones: {
      "swept.test": GLUED,
      "dropped.test": "",
      "shadowed.test": "",
      "lab.shadowed.test": "db A 192.0.2.7",
      "hiding.test": "db.lab A 192.0.2.7\nns.lab A 192.0.2.2\nlab TXT note",
      "glued.test": "",
      "lab.glued.test": "ns 300 A 192.0.2.2",
    },
  });
});
afterAll(() => bind.stop());

const manifest = (zone, settings) => ({ backends: { bind: bind.backend }, zones: { [zone]: settings } });
const delegation = (zone) => ({
  lab: { NS: `ns.lab.${zone}.` },
  "ns.lab": { A: { ttl: "1d", values: "192.0.2.2" } },
});

test("manage: all keeps the glue of a delegation that it ignores, and says so", async () => {
  const { stderr } = await project(
    manifest("swept.test", { manage: "all", ignore: [{ name: "lab" }] }),
  ).apply();
  expect(stderr).toContain("ns.lab.swept.test. A is a name server's address, and is left as it is");
  expect(await bind.axfr("swept.test")).toContain("ns.lab.swept.test. 86400 A 192.0.2.2");
});

test("glue stays when its delegation goes from declared to ignored", async () => {
  const dns = project(manifest("dropped.test", { records: delegation("dropped.test") }));
  await dns.apply();
  const { stderr } = await dns.apply(manifest("dropped.test", { ignore: [{ name: "lab" }] }));
  expect(stderr).toContain("ns.lab.dropped.test. A is a name server's address");
  expect(await bind.axfr("dropped.test")).toContain("ns.lab.dropped.test. 86400 A 192.0.2.2");
});

test("sets that another zone on the server hides get a warning, and are not verified", async () => {
  const records = { "db.lab": { A: "192.0.2.7" }, lab: { TXT: "note" }, "db.free": { A: "192.0.2.7" } };
  const dns = project(manifest("shadowed.test", { records }));
  const applied = await dns.run(`apply --yes --wait --server ${bind.server}`);
  expect(applied.status).toBe(2);
  for (const { stderr } of [applied, await dns.run("plan")]) {
    expect(stderr.match(/\S+ \S+(?= is never served, since lab.shadowed.test. is a zone)/g)).toEqual([
      "db.lab.shadowed.test. A",
      "lab.shadowed.test. TXT",
    ]);
  }
  expect(await dns.run(`verify --wait --server ${bind.server}`)).toMatchObject({
    status: 2,
    stdout: expect.stringMatching(
      /hidden .* never served: db.lab.shadowed.test. A \(lab.shadowed.test. answers for it\)/,
    ),
  });
});

test("a new delegation warns of the live sets that it hides, and a declared one below it is not verified", async () => {
  const records = { lab: { NS: "ns.lab.hiding.test." } };
  const dns = project(manifest("hiding.test", { records }));
  const { stderr } = await dns.apply();
  expect(stderr).toContain(
    "lab.hiding.test. NS would hide lab.hiding.test. TXT, db.lab.hiding.test. A, which",
  );
  expect(await dns.run(`verify --server ${bind.server}`)).toMatchObject({ status: 0 });
  await dns.apply(manifest("hiding.test", { records: { ...records, "db.lab": { A: "192.0.2.7" } } }));
  expect(await dns.run(`verify --server ${bind.server}`)).toMatchObject({ status: 2 });
});

test("glue is verified where the server answers from the child, with the child's TTL", async () => {
  const glued = manifest("glued.test", { records: delegation("glued.test") });
  const dns = project(glued);
  const { stderr } = await dns.apply(glued, `--wait 5s --server ${bind.server}`);
  expect(stderr).not.toContain("never served");
  expect(await dns.run(`verify --server ${bind.server}`)).toMatchObject({ status: 0 });
});
