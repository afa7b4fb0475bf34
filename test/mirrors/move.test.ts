import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { project } from "../cli/project";
import { startBind } from "../support/bind";
import { startCloudflare } from "../support/cloudflare-double";

let bind, cloudflare;
beforeAll(async () => {
  [bind, cloudflare] = await Promise.all([
    startBind({ zones: ["kept.test", "empty.test"] }),
    startCloudflare(),
  ]);
});
afterAll(() => Promise.all([bind.stop(), cloudflare.stop()]));

const addresses = async (server, zone) =>
  (await server.axfr(zone))
    .filter((line) => / A /.test(line) && !line.startsWith("ns"))
    .map((line) => line.replace(`.${zone}.`, ""))
    .sort();

test("what only Cloudflare can hold is refused for its mirror", async () => {
  const zone = { backend: "cf", mirrors: ["bind"], create: true };
  for (const records of [
    { "@": { CNAME: "example.test." } },
    { www: { A: { values: "192.0.2.1", proxied: true } } },
  ]) {
    const dns = project({
      backends: { cf: cloudflare.backend, bind: bind.backend },
      zones: { "kept.test": { ...zone, records } },
    });
    const { status, stdout, stderr } = await dns.run("plan");
    expect([status, stdout + stderr]).toEqual([1, expect.stringContaining('on the backend "bind"')]);
  }
});

test.each(["kept", "empty"])("a zone moves from BIND to Cloudflare, on a store that is %s", async (store) => {
  const zone = `${store}.test`;
  const api = { A: { values: "192.0.2.2", ownerGroup: "web" } };
  const apex = { "@": { NS: { ttl: 300, values: await bind.dig(zone, "NS") } } };
  const manifest = (route, records) => ({
    owner: "team",
    backends: { cf: cloudflare.backend, ...(route.backend === "bind" && { bind: bind.backend }) },
    groups: { ops: { admins: ["boss"] }, web: { admins: ["wendy"] }, db: { admins: ["dan"] } },
    zones: {
      [zone]: {
        ...{ adminGroup: "ops", shared: true, create: true, ttl: 600, ...route, records },
        acl: [{ user: "dev", accessLevel: "Write", recordMask: "www" }],
      },
    },
  });
  const dns = project({});
  const previous = join(dns.folder, "previous.yaml");
  let flags = "";
  /** Applies the next manifest, and gives what its plan had said of the record sets. */
  const step = async (next) => {
    dns.declare(next);
    const forget = () =>
      store === "empty" && rmSync(join(dns.folder, ".dnsform"), { recursive: true, force: true });
    forget();
    const changes = await dns.changes(`plan${flags}`);
    expect(await dns.run(`apply --yes${flags}`)).toMatchObject({ status: 0 });
    expect((await dns.run("plan --detailed-exitcode")).status).toBe(0);
    writeFileSync(previous, stringify(next));
    if (store === "empty") flags = ` --previous ${previous} --overwrite`;
    return changes
      .filter(({ kind, type }) => kind === "recordSet" && type !== "NS")
      .map(({ action, name, backend }) => `${action} ${name.split(".")[0]} ${backend}`);
  };
  const mirrored = { backend: "bind", mirrors: ["cf"] };
  const records = { api, old: { A: "192.0.2.3" }, www: { A: { ...api.A, values: "192.0.2.1" } } };

  await step(manifest({ backend: "bind" }, { ...apex, ...records }));
  dns.declare(manifest(mirrored, { ...records, low: { A: { ttl: 1, values: "192.0.2.9" } } }));
  expect(await dns.run("plan")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/on the backend "cf": low/),
  });
  expect(await step(manifest(mirrored, { ...apex, ...records }))).toEqual([
    "create api cf",
    "create old cf",
    "create www cf",
  ]);

  records.www.A.values = "192.0.2.4";
  expect(await step(manifest(mirrored, { ...apex, ...records }))).toEqual([
    "update www bind",
    "update www cf",
  ]);
  expect(await step(manifest({ backend: "cf" }, records))).toEqual([]);
  expect(await step(manifest({ backend: "cf" }, { api, www: records.www }))).toEqual(["delete old cf"]);

  expect(await addresses(cloudflare, zone)).toEqual(["api 600 A 192.0.2.2", "www 600 A 192.0.2.4"]);
  expect(await addresses(bind, zone)).toHaveLength(3);
  const level = async (user, name) =>
    JSON.parse((await dns.run(`access ${user} ${name}.${zone} A --format json`)).stdout).level;
  expect([
    await level("dev", "www"),
    await level("wendy", "api"),
    await level("dan", "api"),
    await level("boss", "api"),
  ]).toEqual(["Write", "Delete", "NoAccess", "Delete"]);
});
