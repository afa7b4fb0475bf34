import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { startBind } from "../support/bind";
import { CLI_PATH } from "../support/cli";
import { poll } from "../support/poll";
import { startServe } from "../support/serve";
import { project, SERVERS, startRelay, startWorld, succeeded } from "./world";

const ZONES = {
  "same.test": "old 60 A 192.0.2.9\nkept 60 A 192.0.2.10",
  "team.test": 'secret 60 TXT "hidden"\nweb-old 60 A 192.0.2.7',
  "large.test": "",
  "shared.test": "",
  "faults.test": "",
  "adopted.test": "www 3600 A 192.0.2.1\nother 60 A 192.0.2.2",
};
const email = "ops@example.com";

let world, local;
const relays = [];
const relay = async (meddle?) => relays[relays.push(await startRelay(world.server.url, meddle)) - 1];
const asOps = (url = world.server.url) => project(url, world.ops);
const governed = (zone, records, rest = {}) => ({
  owner: zone,
  groups: { [zone]: { email, admins: ["ops"] } },
  zones: { [zone]: { email, adminGroup: zone, records, ...rest } },
});
const using = (zone, records, rest = {}) => ({ owner: "user", zones: { [zone]: { records, ...rest } } });

describe.each(SERVERS)("through %s", (kind) => {
  beforeAll(async () => {
    [world, local] = await Promise.all([
      startWorld(kind, ZONES, { maxBatchSize: 60, syncDelay: 0 }),
      startBind({ zones: ZONES }),
    ]);
  });
  afterAll(() => Promise.all([world?.stop(), local?.stop(), ...relays.splice(0).map(({ stop }) => stop())]));

  test("a manifest gives the same DNS locally and through an endpoint", async () => {
    const [remote, direct] = [asOps(), project()];
    const manifest = (records, accessLevel) => ({
      ...governed("same.test", records, {
        backend: "bind",
        acl: [
          { accessLevel, group: "readers", recordMask: "web-.*" },
          { accessLevel: "Read", recordTypes: ["A"], user: kind === "serve" ? undefined : "ops" },
        ],
      }),
      groups: { "same.test": { email, admins: ["ops"] }, readers: { email, admins: ["web-ci"] } },
    });
    const first = {
      "@": { MX: ["10 www", "20 api"], TXT: "v=spf1 -all" },
      www: { A: ["192.0.2.1", "192.0.2.2"], AAAA: "2001:db8::1" },
      api: { A: "192.0.2.3" },
      kept: { A: { ttl: 60, values: "192.0.2.10" } },
      "*": { A: "192.0.2.4" },
      "_sip._tcp": { SRV: "1 2 5060 www" },
      long: { TXT: "k".repeat(400) },
      ...(kind === "serve" && { extra: { CAA: '0 issue "ca.example"', TXT: "é".repeat(200) } }),
    };
    const second = {
      ...first,
      www: { A: { ttl: 60, values: "192.0.2.1" } },
      api: { CNAME: "www" },
      "*": undefined,
    };
    for (const declared of [manifest(first, "Write"), manifest(second, "Delete")]) {
      succeeded(await remote.apply(declared));
      succeeded(await direct.apply({ ...declared, backends: { bind: local.backend } }));
      expect(await world.bind.axfr("same.test")).toEqual(await local.axfr("same.test"));
      succeeded(await remote.run("plan", "--detailed-exitcode"));
    }
    const fresh = asOps();
    fresh.write(manifest(second, "Delete"));
    succeeded(await fresh.run("plan", "--detailed-exitcode"));
    fresh.write(manifest(second, "Read"));
    expect((await fresh.run("plan", "--detailed-exitcode")).status).toBe(2);

    expect(succeeded(await remote.run("access", "web-ci", "web-1.same.test", "A"))).toMatch(/^Delete/);
    expect(succeeded(await remote.run("history", "--zone", "same.test", "--name", "api"))).toMatch(/CNAME/);
    expect(succeeded(await remote.run("import", "same.test"))).toContain("192.0.2.9");
    succeeded(await remote.run("verify", "--server", world.bind.server));

    await world.bind.nsupdate("same.test", "delete kept.same.test A");
    succeeded(await remote.run("sync"));
    expect((await remote.run("drift")).status).toBe(2);
    const saved = join(remote.folder, "plan.json");
    succeeded(await remote.run("plan", "--out", saved));
    const [id] = /[0-9a-f-]{36}/.exec(succeeded(await remote.run("apply", "--plan", saved)));
    expect(await world.bind.axfr("same.test")).toEqual(await local.axfr("same.test"));
    succeeded(await remote.run("rollback", id, "--yes"));
    expect(await world.bind.dig("kept.same.test", "A")).toEqual([]);
  });

  describe("a team's keys", () => {
    const mine = { "web-1": { A: "192.0.2.1" } };
    beforeAll(async () => {
      const acl = [{ accessLevel: "Write", user: "web-ci", recordMask: "web-.*" }];
      succeeded(await asOps().apply(governed("team.test", {}, { acl })));
    });

    test.each([
      ["a new name", using("team.test", { ...mine, db: { A: "192.0.2.2" } }), /may not create db/],
      [
        "a hidden set",
        using("team.test", { ...mine, secret: { TXT: "x" } }),
        /may not read or change secret/,
      ],
      ["a delete", using("team.test", mine, { manage: "all" }), /may not delete web-old/],
      ["a rule", using("team.test", mine, { acl: [{ accessLevel: "Delete" }] }), /may not change the ACL/],
      [
        "a group",
        { owner: "user", groups: { "team.test": { email, admins: ["web-ci"] } }, zones: {} },
        /may not change the group/,
      ],
    ])("are refused %s outside its ACL, and nothing is sent", async (_, manifest, refusal) => {
      const [before, watched] = [await world.bind.axfr("team.test"), await relay()];
      const { status, stdout, stderr } = await project(watched.url, world.web).apply(manifest);
      expect(stderr).toMatch(refusal);
      expect(stdout + stderr).not.toContain('"hidden"');
      expect([status, watched.writes(), await world.bind.axfr("team.test")]).toEqual([1, [], before]);
    });

    test("write inside it", async () => {
      const team = project(world.server.url, world.web);
      succeeded(await team.apply(using("team.test", mine)));
      succeeded(await team.run("plan", "--detailed-exitcode"));
      const add = (inputName) => ({ changeType: "Add", inputName, type: "A", value: "192.0.2.5" });
      const batch = (...names) =>
        team.run("batch", team.write({ changes: names.map(add) }, "b.yaml"), "--yes");
      expect((await batch("web-2.team.test", "db.team.test")).stderr).toMatch(/may not create db/);
      succeeded(await batch("web-2.team.test"));
      expect(await world.bind.dig("web-1.team.test", "A")).toEqual(["192.0.2.1"]);
      expect(await world.bind.dig("web-2.team.test", "A")).toEqual(["192.0.2.5"]);
    });
  });

  test("a large zone is read in pages, and written within the server's batch limit", async () => {
    const watched = await relay();
    const remote = asOps(watched.url);
    const records = Object.fromEntries(
      Array.from({ length: 130 }, (_, n) => [`h${n}`, { A: `192.0.2.${n}` }]),
    );
    succeeded(await remote.apply(governed("large.test", records)));
    expect(await world.bind.axfr("large.test")).toHaveLength(132);
    expect(watched.writes().filter((call) => call.includes("batchrecordchanges"))).toHaveLength(1 + 3);
    succeeded(await remote.run("plan", "--detailed-exitcode"));
    expect(watched.calls.some((call) => /recordsets\?startFrom=/.test(call))).toBe(true);
  });

  test("what a zone held before it was connected is neither overwritten unseen nor rolled back", async () => {
    const before = await world.bind.axfr("adopted.test");
    const first = await asOps().apply(governed("adopted.test", { other: { A: "192.0.2.3" } }));
    expect(first.stderr).toMatch(/now connected, and other.adopted.test. A turns out/);
    const remote = asOps();
    const applied = await remote.apply(
      governed("adopted.test", { www: { A: "192.0.2.1" }, added: { A: "192.0.2.4" } }),
    );
    succeeded(await remote.run("rollback", /[0-9a-f-]{36}/.exec(succeeded(applied))[0], "--yes"));
    expect(await world.bind.axfr("adopted.test")).toEqual(before);
    expect((await world.ops.call("GET", "/zones/name/adopted.test.")).status).toBe(200);
  });

  test("owner groups, a new backend name and removals reach the server", async () => {
    const root = await world.server.user("root", "--super");
    const remote = project(world.server.url, root);
    const groups = { keepers: { email, admins: ["ops"] }, owners: { email, admins: ["web-ci"] } };
    const manifest = (ownerGroup, backend) => {
      const set = { A: { values: "192.0.2.1", ownerGroup } };
      const acl = [{ accessLevel: "Read", group: "owners" }];
      const zone = { email, adminGroup: "keepers", shared: true, backend, acl, records: { a: set, b: set } };
      return { owner: "root", groups, zones: { "shared.test": zone } };
    };
    const get = async (path) => (await root.call("GET", path)).body;
    for (const [ownerGroup, backend] of [["keepers"], ["owners", "bind"]]) {
      succeeded(await remote.apply(manifest(ownerGroup, backend)));
      succeeded(await remote.run("validate"));
      succeeded(await remote.run("plan", "--detailed-exitcode"));
      const { zone } = await get("/zones/name/shared.test.");
      const { recordSets } = await get(`/zones/${zone.id}/recordsets?recordNameFilter=a`);
      expect([zone.acl.rules.length, recordSets[0].ownerGroupName]).toEqual([1, ownerGroup]);
    }
    succeeded(await remote.apply({ owner: "root", groups, zones: {} }));
    succeeded(await remote.apply({ owner: "root", zones: {} }));
    expect((await root.call("GET", "/zones/name/shared.test.")).status).toBe(404);
    expect((await get("/groups")).groups.filter(({ name }) => name in groups)).toEqual([]);
    expect(await world.bind.dig("a.shared.test", "A")).toEqual(["192.0.2.1"]);
  });

  describe("faults", () => {
    test("a write whose answer is lost is looked up and not sent again, while reads are retried", async () => {
      let reads = 0;
      const lossy = await relay(async (call, forward) => {
        if (!call.startsWith("GET")) return forward().then(() => "drop");
        return ++reads <= 2 ? { status: [503, 429][reads - 1] } : forward();
      });
      const records = {
        a: { A: "192.0.2.1" },
        b: { A: "192.0.2.2" },
        c: { SSHFP: `1 1 ${"ab".repeat(20)}` },
      };
      succeeded(await asOps(lossy.url).apply(governed("faults.test", records)));
      expect(lossy.writes()).toEqual([...new Set(lossy.writes())]);
      expect(await world.bind.axfr("faults.test")).toHaveLength(5);
    });

    test("a batch that is held for review is cancelled", async () => {
      const reviewing = await relay((call, forward) =>
        call.includes("batchrecordchanges")
          ? { status: 202, body: '{"id":"b1","status":"PendingReview"}' }
          : forward(),
      );
      const records = { y: { A: "192.0.2.1" }, z: { A: "192.0.2.2" } };
      expect((await asOps(reviewing.url).apply(using("faults.test", records))).stderr).toMatch(
        /b1 for review/,
      );
      expect(reviewing.writes().at(-1)).toBe("POST /zones/batchrecordchanges/b1/cancel");
    });

    test("a refusal part of the way undoes the earlier writes", async () => {
      const before = await world.bind.axfr("faults.test");
      let posts = 0;
      const strict = await relay((call, forward) =>
        call.startsWith("POST") && ++posts === 2 ? { status: 422, body: "against the policy" } : forward(),
      );
      const records = { "_a._tcp": { TXT: "a" }, "_b._tcp": { TXT: "b" } };
      expect((await asOps(strict.url).apply(using("faults.test", records))).stderr).toMatch(
        /against the policy/,
      );
      expect(strict.writes().at(-1)).toMatch(/^DELETE .*expected=/);
      expect(await world.bind.axfr("faults.test")).toEqual(before);
    });

    test("watch repairs a zone", async () => {
      const remote = asOps();
      remote.write(using("faults.test", { watched: { A: "192.0.2.8" } }));
      const child = spawn(process.execPath, [CLI_PATH, "watch", "--repair"], {
        cwd: remote.folder,
        env: { ...process.env, DNSFORM_STORE: undefined, ...remote.env },
        stdio: "ignore",
      });
      const closed = once(child, "close");
      await poll(async () => (await world.bind.dig("watched.faults.test", "A")).length > 0).finally(() =>
        child.kill(),
      );
      expect(await closed).toEqual([0, null]);
    });

    test("a redirect is not followed", async () => {
      const target = await relay();
      const moved = await relay(() => ({ status: 307, headers: { location: target.url } }));
      expect((await asOps(moved.url).apply(using("faults.test", {}))).stderr).toMatch(/redirects/);
      expect(target.calls).toEqual([]);
    });

    test.each([
      [{ zones: { "faults.test": {} } }, [], /add owner:/],
      [using("faults.test", {}), ["--as", "ops"], /--as cannot be used/],
      [
        using("faults.test", {}),
        ["--endpoint", "http://me:hunter2@127.0.0.1"],
        /^(?!.*hunter2).*not an http/s,
      ],
      [using("absent.test", {}), [], /has no zone absent.test/],
      [{ owner: "o", groups: { g: { admins: ["ops"] } }, zones: {} }, [], /needs an email/],
      [{ owner: "o", groups: { g: { email, admins: ["nobody"] } }, zones: {} }, [], /no user nobody/],
    ])("%j %j is refused", async (manifest, flags, refusal) => {
      const { status, stderr } = await asOps().apply(manifest, ...flags);
      expect([status, stderr]).toEqual([1, expect.stringMatching(refusal)]);
    });

    test("a wrong secret is reported, and not printed", async () => {
      const keys = { ...world.ops, secretKey: "not-the-secret" };
      const { stderr } = await project(world.server.url, keys).apply(using("faults.test", {}));
      expect(stderr).toMatch(/check the access key/);
      expect(stderr).not.toContain(keys.secretKey);
    });
  });
});

test("a team starts with no manifest, on a zone that the operator declared and never synced", async () => {
  const serve = await startServe({
    groups: { web: { admins: ["web-ci"] } },
    zones: { "new.test": { adminGroup: "web", records: { www: { A: "192.0.2.1" } } } },
  });
  try {
    const team = project(serve.url, await serve.user("web-ci"));
    succeeded(await serve.command("apply", "--yes"));
    expect(succeeded(await team.run("import", "new.test"))).toMatch(
      /^zones:\n {2}new.test:\n {4}ttl.*192.0.2.1/s,
    );
    expect(succeeded(await team.run("import", "--all", "--out", join(team.folder, "all")))).toMatch(
      /^Imported 1 zone /,
    );
    succeeded(await team.apply(using("new.test", { api: { A: "192.0.2.2" } })));
    expect(succeeded(await team.run("plan"))).toBe("No changes.\n");
    await serve.command("user", "lock", "web-ci");
    expect((await team.run("plan")).stderr).toContain("operator to unlock");
  } finally {
    await serve.stop();
  }
});
