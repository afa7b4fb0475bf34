import { readdirSync, readFileSync } from "node:fs";
import { type Bind, startBind } from "../support/bind";
import { type FaultProxy, startFaultProxy } from "../support/fault-proxy";
import { gapsDuring } from "../support/gaps";
import { poll } from "../support/poll";
import { hcl, type TerraformProject, terraformProject } from "../support/terraform";

const ZONE = "example.test";

let bind: Bind;
let proxy: FaultProxy;
let project: TerraformProject;

beforeAll(async () => {
  bind = await startBind({ zones: { [ZONE]: "target A 192.0.2.9" } });
  proxy = await startFaultProxy(bind);
});
afterAll(() => Promise.all([proxy.stop(), bind.stop()]));

beforeEach(async () => {
  proxy.reset();
  const backends = { bind: { ...bind.backend, server: proxy.server } };
  project = await terraformProject({ "provider.tf": `provider "dnsform" { backends = ${hcl(backends)} }` });
});

function recordSet(name: string, settings = {}, more = "") {
  const all = Object.entries({ zone: ZONE, name, type: "A", values: ["192.0.2.1"], ...settings });
  const lines = all.map(([key, value]) => `${key} = ${hcl(value)}`);
  return `resource "dnsform_record_set" "${name}" {\n${[...lines, more].join("\n")}\n}\n`;
}

/** Starts an apply of two sets, one after the other, and holds the first one's write on its way to BIND. */
async function applyUntilWriting(first: string, second: string) {
  project.write(recordSet(first) + recordSet(second, {}, `depends_on = [dnsform_record_set.${first}]`));
  let release;
  const held = new Promise((resolve) => (release = resolve));
  proxy.faults = { beforeUpdate: () => held };
  const run = project.start("apply", "-auto-approve");
  await poll(() => proxy.counts.update > 0, 90_000);
  return { ...run, release };
}

function runningProviders(): string[] {
  const isRunning = (pid: string) => {
    try {
      // An orphan that has ended is a zombie until init collects it.
      return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
    } catch {
      return false;
    }
  };
  return readFileSync(project.pidFile, "utf8").trim().split("\n").filter(isRunning);
}

const sockets = () => readdirSync(project.env.TMPDIR).filter((name) => name.startsWith("dnsform-"));
const served = (...names: string[]) => Promise.all(names.map((name) => bind.dig(`${name}.${ZONE}`, "A")));

test("after Ctrl-C, the write under way finishes and is in the state, and the next apply does the rest", async () => {
  const run = await applyUntilWriting("a", "b");
  process.kill(-run.pid, "SIGINT");
  await poll(() => run.output().includes("Stopping operation"));
  run.release();
  expect(await run.ended).toMatchObject({
    status: 1,
    output: expect.stringContaining("a: Creation complete"),
  });
  expect([runningProviders(), sockets()]).toEqual([[], []]);
  expect(await served("a", "b")).toEqual([["192.0.2.1"], []]);

  expect(await project.apply()).toContain("1 added, 0 changed, 0 destroyed");
  expect(await served("a", "b")).toEqual([["192.0.2.1"], ["192.0.2.1"]]);
});

test("after kill -9, the provider finishes its write and ends, and the next apply adopts the set", async () => {
  const run = await applyUntilWriting("c", "d");
  expect(sockets()).toHaveLength(1);
  process.kill(run.pid, "SIGKILL");
  await poll(() => sockets().length === 0);
  expect(runningProviders()).toHaveLength(1);
  run.release();
  await poll(() => runningProviders().length === 0);
  expect(await served("c", "d")).toEqual([["192.0.2.1"], []]);

  expect(await project.apply()).toContain("2 added, 0 changed, 0 destroyed");
  expect(await served("c", "d")).toEqual([["192.0.2.1"], ["192.0.2.1"]]);
});

test("names keep resolving through a TTL edit and through A to CNAME", async () => {
  project.write(recordSet("ttl", { ttl: 300 }) + recordSet("alias"));
  await project.apply();
  project.write(recordSet("ttl", { ttl: "1h" }) + recordSet("alias", { type: "CNAME", values: ["target"] }));
  const apply = async () => expect(await project.apply()).toContain("0 added, 2 changed, 0 destroyed");
  expect(await gapsDuring(bind.server, [`ttl.${ZONE}`, `alias.${ZONE}`], apply)).toEqual([]);
  expect(await bind.axfr(ZONE)).toEqual(
    expect.arrayContaining([`ttl.${ZONE}. 3600 A 192.0.2.1`, `alias.${ZONE}. 3600 CNAME target.${ZONE}.`]),
  );
});

test("a fault is shown at its line, and a secret beside a fault is not", async () => {
  project.write(
    `resource "dnsform_zone_records" "all" {
      zone = "${ZONE}"
      records = {
        good = { name = "good", type = "A", values = ["192.0.2.1"] }
        bad  = { name = "bad", type = "A", values = ["192.0.2.1"], tll = 60 }
      }
    }
    resource "dnsform_zone" "zone" {
      name       = "${ZONE}"
      zone_connection = { server = "${bind.server}", key = { name = "deploy", secrte = "${bind.key.secret}" } }
    }`,
  );
  const { status, output } = await project.start("validate").ended;
  expect(status).toBe(1);
  expect(output).toMatch(/records\["bad"\].tll: there is no such property\s+with .*\s+on main.tf line 5/);
  expect(output).toContain("zone_connection.key.");
  expect(output).not.toContain(bind.key.secret);
});
