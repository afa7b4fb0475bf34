import { Secret } from "../../provider/base/secret";
import { signedHeaders } from "../../provider/vinyldns/client/signed-headers";
import { startBind } from "../support/bind";
import { project, SERVERS, startRelay, startWorld, succeeded } from "./world";

const ZONES = { "text.test": "", "batch.test": "", "users.test": "" };
const email = "ops@example.com";
const manifest = (zone, records, admins = ["ops"]) => ({
  owner: zone,
  groups: { [zone]: { email, admins } },
  zones: { [zone]: { email, adminGroup: zone, records } },
});

describe.each(SERVERS)("through %s", (kind) => {
  let world, local;
  beforeAll(async () => {
    [world, local] = await Promise.all([
      startWorld(kind, ZONES, { syncDelay: 0 }),
      startBind({ zones: ZONES }),
    ]);
  });
  afterAll(() => Promise.all([world?.stop(), local?.stop()]));

  /** Applies each list of records there and locally, and has dig compare the two zones. */
  async function expectSameBytes(zone, ...steps) {
    const [remote, direct] = [project(world.server.url, world.ops), project()];
    for (const records of steps) {
      succeeded(await remote.apply(manifest(zone, records), "--allow-mass-delete"));
      succeeded(
        await direct.apply(
          { ...manifest(zone, records), backends: { bind: local.backend } },
          "--allow-mass-delete",
        ),
      );
      expect(await world.bind.axfr(zone)).toEqual(await local.axfr(zone));
      succeeded(await remote.run("plan", "--detailed-exitcode"));
    }
    return remote;
  }

  test("backslashes, quotes and bytes beyond ASCII reach DNS as they are, in batches and singly", async () => {
    const texts = [
      "C:\\temp",
      "ends in \\",
      'say "hi"',
      "\\065 is no A",
      "héllo ✓",
      "a\tb",
      `${"k".repeat(255)}é\\`,
    ];
    const records = (TXT, replacement) => ({
      a: { TXT },
      b: { TXT: '"\\255\\000"' },
      "_one._alone": { TXT },
      spf: { SPF: "v=spf1 \\ é" },
      enum: { NAPTR: `10 1 "U" "E2U+sip" "!^(.*)$!sip:${replacement}@example.test!" .` },
    });
    const remote = await expectSameBytes(
      "text.test",
      records(texts, "\\\\1"),
      records(texts.slice(0, 1), "\\\\1\\255"),
      records(texts.slice(1), "é\\\\1"),
    );
    expect(await world.bind.dig("a.text.test", "TXT")).toContain('"ends in \\\\"');

    await world.bind.nsupdate("text.test", 'add outside.text.test 60 TXT "D:\\\\new \\"\\195\\169\\""');
    succeeded(await remote.run("sync"));
    succeeded(await remote.run("plan", "--detailed-exitcode"));
    expect(succeeded(await remote.run("import", "text.test"))).toContain('D:\\new "é"');
  });

  test("what only a batch would refuse is sent singly", async () => {
    // Each has a neighbour with which it would share a batch.
    const records = {
      "@": { MX: "0 .", TXT: "x" },
      "dash-": { TXT: "x" },
      next: { TXT: "x" },
      none: { SRV: "0 0 0 .", TXT: "x" },
      slash: { CNAME: "a/b.example.test." },
      space: { NAPTR: '10 1 "S" "two words" "" next.example.test.', TXT: "x" },
      ...(kind === "serve" && { lower: { NAPTR: '10 1 "s" "SIP+D2U" "" next.example.test.', TXT: "x" } }),
    };
    await expectSameBytes("batch.test", records, {});
  });

  test("users' names may hold what a path need not escape", async () => {
    const admins = ["jane@corp", "o'neil+ci", "corp\\josé", "ops"];
    for (const name of admins.slice(0, -1)) await world.server.user(name);
    const remote = project(world.server.url, world.ops);
    succeeded(await remote.apply(manifest("users.test", {}, admins)));
    expect(succeeded(await remote.run("access", "jane@corp", "www.users.test", "A"))).toMatch(/^Delete/);
  });

  test.each([
    ["jane@home", 404],
    ["jane%40home", kind === "serve" ? 404 : 401],
  ])("a request signed for /users/%s gets %i", async (name, status) => {
    const url = new URL(`${world.server.url}/users/${name}`);
    const keys = { accessKey: world.ops.accessKey, secretKey: new Secret(world.ops.secretKey) };
    expect((await fetch(url, { headers: await signedHeaders(keys, "GET", url) })).status).toBe(status);
  });

  test("the client signs as the server's oldest release verifies", async () => {
    const relay = await startRelay(world.server.url);
    const run = project(relay.url, world.ops).apply(manifest("users.test", {}, ["who@corp"]));
    expect((await run.finally(relay.stop)).stderr).toContain("no user who@corp");
    expect(relay.calls).toContain(kind === "serve" ? "GET /users/who%40corp" : "GET /users/who@corp");
  });

  test.each([
    [{ "@": { NS: ["ns1", "ns2.example.test."] } }, /users.test. NS cannot be changed through the API/],
    [{ "users.test.users.test.": { TXT: "x" } }, /takes its name for the apex/],
  ])("%j is refused before any write", async (records, refusal) => {
    const relay = await startRelay(world.server.url);
    const run = project(relay.url, world.ops).apply(
      manifest("users.test", { a: { TXT: "a" }, ...records }),
      "--overwrite",
    );
    expect((await run.finally(relay.stop)).stderr).toMatch(refusal);
    expect(relay.writes()).toEqual([]);
  });
});
