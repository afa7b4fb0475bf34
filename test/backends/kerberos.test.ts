import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse, stringify } from "yaml";
import { project } from "../cli/project";
import { cli, CLI_PATH } from "../support/cli";
import { startFaultProxy } from "../support/fault-proxy";
import { repository } from "../support/git";
import { addRealm, kerberosConfig, PASSWORD, startKerberosBind } from "../support/kerberos";
import { poll } from "../support/poll";
import { freePort } from "../support/ports";
import { run } from "../support/pulumi";
import { failureOf, zoneFixture } from "../support/rfc2136";
import { scratch } from "../support/scratch";
import { startServe } from "../support/serve";

const MANY = Array.from({ length: 48 }, (_, index) => `z${index}.test`);
const RESERVED = [
  "_ldap._tcp SRV 0 100 389 dc1",
  "_kerberos._udp SRV 0 100 88 dc1",
  "_kpasswd._tcp SRV 0 100 464 dc1",
  "_gc._tcp SRV 0 100 3268 dc1",
  "_x._tcp.Paris._sites SRV 0 100 1 dc1",
  "_msdcs NS dc1",
  "DomainDnsZones TXT x",
  "@ A 192.0.2.10",
  "dc1 A 192.0.2.10",
  "laptop AAAA 2001:db8::7",
  `laptop SSHFP 4 2 ${"AB".repeat(32)}`,
  "7 PTR laptop",
];
const STRAYS = ["old CNAME dc1", "_sip._tcp SRV 0 0 5060 dc1", "*.apps A 192.0.2.8", "laptop TXT old"];
const DOMAIN = [...RESERVED, ...STRAYS].join("\n");

const { ref, set, change, open } = zoneFixture("example.test");
let bind;
let proxy;
let negotiations;
let names = 0;

beforeAll(async () => {
  const empty = ["example.test", "own.test", ...MANY].map((zone) => [zone, ""]);
  const domains = ["all.test", "taken.test", "imported.test", "served.test"].map((zone) => [zone, DOMAIN]);
  bind = await startKerberosBind(Object.fromEntries([...empty, ...domains]));
  proxy = await startFaultProxy(bind);
});
beforeEach(() => {
  proxy.reset();
  negotiations = 0;
  proxy.faults.request = ({ kind, bytes }) => {
    if (kind === "query" && bytes.includes("gss-tsig")) negotiations++;
  };
});
afterEach(() => jest.restoreAllMocks());
afterAll(() => Promise.all([proxy.stop(), bind.stop()]));

const backendWith = (settings = {}) => ({
  ...bind.backend,
  server: proxy.server,
  kerberos: { ...bind.backend.kerberos, ...settings },
});
const byPassword = (password, settings = {}) => backendWith({ keytab: undefined, password, ...settings });
const manifestOf = (backend, zone = "example.test", settings = {}) => ({
  backends: { ad: backend },
  zones: { [zone]: { records: { www: { TXT: "ours" } }, ...settings } },
});
const fresh = () => change(null, set(`n${++names}`, "A", "192.0.2.1"));

async function expectWrite(backend) {
  const added = fresh();
  await backend.apply([added]);
  expect(await bind.dig(added.name, "A")).toEqual(["192.0.2.1"]);
}

describe("credentials", () => {
  test("a keytab needs no principal, and a password may come from a file", async () => {
    await expectWrite(open(backendWith({ principal: undefined })));
    await expectWrite(open(byPassword({ file: join(scratch({ password: `${PASSWORD}\n` }), "password") })));
  });

  test("with neither, the ticket cache is used, as soon as it holds a ticket", async () => {
    const cached = backendWith({ keytab: undefined });
    expect(await failureOf(open(cached).apply([fresh()]))).toMatchObject({
      code: "NoTicket",
      fix: expect.stringContaining("kinit"),
      outcome: "notApplied",
    });
    await run("kinit", ["-k", "-t", bind.keytabOf("deploy"), cached.kerberos.principal], scratch());
    await expectWrite(open(cached));
    await expectWrite(open(backendWith({ keytab: undefined, principal: undefined })));
    const another = open(backendWith({ keytab: undefined, principal: "guest@EXAMPLE.TEST" }));
    expect(await failureOf(another.apply([fresh()]))).toMatchObject({ code: "NoTicket" });
    // A ticket at hand does not make up for a wrong password.
    expect(await failureOf(open(byPassword("wrong")).readZone())).toMatchObject({ code: "WrongPassword" });
    await run("kdestroy", [], scratch());
  });

  test("two principals in one process each have their own rights", async () => {
    const guest = open(backendWith({ principal: "guest@EXAMPLE.TEST", keytab: bind.keytabOf("guest") }));
    const [failure] = await Promise.all([
      failureOf(guest.apply([fresh()])),
      expectWrite(open(backendWith())),
    ]);
    expect(failure).toMatchObject({ code: "UpdateRefused", message: expect.stringContaining("guest@") });
  });

  test.each([
    ["WrongKeytab", () => backendWith({ keytab: bind.keytabOf("guest") }), /klist -k/],
    ["InvalidKeytab", () => backendWith({ keytab: __filename }), /ktpass/],
    ["InvalidKeytab", () => backendWith({ keytab: readFileSync(bind.keytabOf("guest"), "base64") }), /path/],
    ["FileNotFound", () => backendWith({ keytab: join(scratch(), "none") }), /path/],
    ["UnknownPrincipal", () => byPassword(PASSWORD, { principal: "nobody@EXAMPLE.TEST" }), /NAME@REALM/],
    ["UnknownRealm", () => byPassword(PASSWORD, { principal: "deploy@example.test" }), /capitals/],
    ["UnknownService", () => backendWith({ service: undefined }), /kerberos\.service/],
    ["TicketRejected", () => backendWith({ service: "guest" }), /tkey-gssapi-keytab/],
    ["ConflictingKeys", () => ({ ...backendWith(), key: bind.key }), /one of them/],
  ])("%s has its fix, and nothing is sent", async (code, backend, fix) => {
    const failure = await failureOf(open(backend()).apply([fresh()]));
    expect(failure).toMatchObject({ code, fix: expect.stringMatching(fix), outcome: "notApplied" });
    expect(JSON.stringify(failure)).not.toMatch(new RegExp(`${PASSWORD}|BQIAA`));
    expect(proxy.counts.update).toBe(0);
  });

  test("a keytab from before a new password, and a KDC that is down", async () => {
    const keytab = join(scratch(), "old.keytab");
    for (const command of ["addprinc -pw old moved", `ktadd -k ${keytab} moved`, "cpw -pw new moved"])
      await bind.admin(command);
    const stale = open(backendWith({ principal: "moved@EXAMPLE.TEST", keytab }));
    expect(await failureOf(stale.readZone())).toMatchObject({ code: "WrongKeytab" });

    await addRealm("DOWN.TEST", await freePort());
    expect(await failureOf(open(byPassword("x", { principal: "a@DOWN.TEST" })).readZone())).toMatchObject({
      message: expect.stringContaining("no KDC answers"),
      fix: expect.stringContaining("krb5.conf"),
    });
  });

  test.each([
    ["the DNS server", "", /clock is 3\d{3} seconds ahead of the server's.*NTP/s],
    ["the KDC", "kdc_timesync = 0", /clock differs from the KDC's.*NTP/s],
  ])("a wrong clock is noticed by %s", async (_who, defaults, message) => {
    const { folder, file } = project(manifestOf(backendWith()));
    const KRB5_CONFIG = join(scratch({ "krb5.conf": kerberosConfig(defaults) }), "krb5.conf");
    const command = ["-f", "+1h", process.execPath, CLI_PATH, "plan", "-f", file];
    await expect(run("faketime", command, folder, { ...process.env, KRB5_CONFIG })).rejects.toThrow(message);
  });

  test.each([
    ["koffi", () => JSON.parse("Cannot find module"), /npm install koffi/],
    [
      "the library",
      () => ({ config: () => ({}), load: () => JSON.parse("No such file") }),
      /libgssapi-krb5-2/,
    ],
  ])("without %s, the error says what to install", async (_what, koffi, fix) => {
    await jest.isolateModulesAsync(async () => {
      jest.doMock("koffi", koffi);
      const { loadGssapi } = await import("../../provider/dns/kerberos/gssapi");
      await expect(loadGssapi()).rejects.toThrow(fix);
    });
    jest.dontMock("koffi");
  });

  test.each([
    [{ key: { file: "k" }, kerberos: {} }, /:\d+:\d+: the connection has both a key and kerberos/],
    [{ kerberos: { principal: "a", keytab: "k", password: "hunter" } }, /one of keytab and password/],
    [{ kerberos: { password: "hunter" } }, /add the principal/],
    [{ kerberos: { principal: "a", hunter: null } }, /this key is not known/],
  ])("validate refuses %j", async (settings, message) => {
    const dns = project(manifestOf({ type: "rfc2136", server: proxy.server, ...settings }));
    const { status, stderr } = await dns.run("validate");
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(message) });
    expect(stderr).not.toContain("hunter");
  });

  test("--policy-from takes the keytab that its revision holds", async () => {
    const { folder, commit, write } = repository();
    const manifest = stringify(manifestOf(backendWith({ keytab: "deploy.keytab" })));
    commit({ "dnsform.yaml": manifest, "deploy.keytab": readFileSync(bind.keytabOf("deploy")) });
    write({ "deploy.keytab": readFileSync(bind.keytabOf("guest")) });
    const plan = (...flags) => cli(["plan", "-f", join(folder, "dnsform.yaml"), ...flags]);
    expect(await plan()).toMatchObject({ status: 1, stderr: expect.stringContaining("no current key") });
    // No key that an earlier test agreed on may stand in for the file.
    await bind.restart();
    expect((await plan("--policy-from", "git:HEAD")).stdout).toContain("www");
    expect(negotiations).toBe(1);
  });
});

describe("keys", () => {
  const many = (backend) =>
    project({
      backends: { ad: backend },
      zones: Object.fromEntries(MANY.map((zone) => [zone, { records: { www: { A: "192.0.2.1" } } }])),
    });

  test("are shared by zones and by runs", async () => {
    const dns = many(byPassword(PASSWORD));
    await dns.apply();
    expect(await bind.dig(`www.${MANY.at(-1)}`, "A")).toEqual(["192.0.2.1"]);
    expect(await dns.changes()).toEqual([]);
    expect(negotiations).toBeGreaterThan(0);
    expect(negotiations).toBeLessThanOrEqual(proxy.mostOpen);
    expect(negotiations).toBeLessThan(MANY.length / 2);
  });

  test("are not sought with a wrong password for each zone, which would lock the account", async () => {
    const tries = () => bind.kdcLog().split("PREAUTH_FAILED").length;
    const before = tries();
    expect((await many(byPassword("mistyped")).run("plan")).stderr).toMatch(
      /password of deploy@\S+ is wrong/,
    );
    await poll(() => tries() > before);
    expect(tries()).toBe(before + 1);
  });

  test("are renewed before they expire, and when the server has forgotten them", async () => {
    await bind.admin(`modprinc -maxlife 4min ${bind.backend.kerberos.service}`);
    const backend = open(
      byPassword(PASSWORD, { principal: "deploy@EXAMPLE.TEST", service: "DNS/ns1.example.test" }),
    );
    await bind.restart();
    await expectWrite(backend);
    await expectWrite(backend);
    expect(negotiations).toBe(1);

    await bind.restart();
    expect((await backend.readZone()).has(ref("ns1", "A"))).toBe(true);
    expect(negotiations).toBe(2);

    const now = Date.now.bind(Date);
    jest.spyOn(Date, "now").mockImplementation(() => now() + 200_000);
    await expectWrite(backend);
    expect(negotiations).toBe(3);
    await bind.admin(`modprinc -maxlife 1day ${bind.backend.kerberos.service}`);
  });
});

describe("a server that echoes the client's signature, as Windows does", () => {
  /** `rcode` replaces the true one. With `swallows`, BIND gets only the header of the update. */
  function echo({ rcode, swallows = false } = {}) {
    const requests = new Map();
    proxy.faults.request = ({ kind, bytes }) => {
      if (kind === "query") return;
      requests.set(bytes.readUInt16BE(0), Buffer.from(bytes));
      if (swallows && kind === "update") return Buffer.concat([bytes.subarray(0, 4), Buffer.alloc(8)]);
    };
    proxy.faults.reply = ({ kind, bytes }) => {
      // NOTAUTH is for a key from before an earlier test's restart.
      if (kind === "query" || bytes[3] === 9) return;
      const reply = requests.get(bytes.readUInt16BE(0));
      reply[2] |= 0x80;
      reply[3] = (kind === "update" ? rcode : undefined) ?? bytes[3];
      return reply;
    };
  }

  test.each([0, 2])(
    "has applied an update if the zone shows it, whatever it answers (rcode %i)",
    async (rcode) => {
      const backend = open(backendWith());
      await backend.readZone();
      echo({ rcode });
      await expectWrite(backend);
      expect(proxy.counts.update).toBe(1);
    },
  );

  test.each([
    [0, { code: "UpdateNotVerified", outcome: "unknown" }],
    [5, { code: "UpdateRefused", outcome: "notApplied" }],
  ])("has not if the zone does not (rcode %i)", async (rcode, failure) => {
    echo({ rcode, swallows: true });
    expect(await failureOf(open(backendWith()).apply([fresh()]))).toMatchObject(failure);
  });

  test("a transfer that cannot be verified is not used", async () => {
    proxy.faults.reply = ({ kind, bytes }) => {
      if (kind === "transfer") bytes[bytes.length - 7] ^= 1;
      return bytes;
    };
    expect(await failureOf(open(backendWith()).readZone())).toMatchObject({
      code: "TransferNotVerified",
      fix: expect.stringContaining("key: none"),
    });
  });
});

describe("what controllers and machines write", () => {
  const setsOf = async (zone) =>
    (await bind.axfr(zone)).map((line) =>
      line.split(" ", 3).toSpliced(1, 1).join(" ").replace(`${zone}.`, "@"),
    );
  const survivors = [...RESERVED, "@ NS", "ns1 A", "www TXT"]
    .map((line) =>
      line
        .split(" ", 2)
        .join(" ")
        .replace(/^[^@ ]+/, "$&.@"),
    )
    .sort();

  test("outlives manage: all, unless the manifest made it", async () => {
    const declaring = (records) => manifestOf(backendWith(), "all.test", { manage: "all", records });
    const www = { TXT: "ours" };
    const dns = project(
      declaring({ www, app: { A: "192.0.2.2" }, "_ldap._tcp.app": { SRV: "0 0 389 app" } }),
    );
    const { stderr } = await dns.run("apply --yes --allow-mass-delete");
    expect(stderr).toMatch(/leaves what may belong to the domain controllers: .* and 4 more/);
    expect(stderr).toMatch(/leaves what may belong to machines/);
    await dns.apply(declaring({ www }));
    expect((await setsOf("all.test")).sort()).toEqual(survivors);
    expect(await dns.changes()).toEqual([]);
  });

  test("is overwritten under manage: all only with consent", async () => {
    const declaring = (records) => manifestOf(backendWith(), "taken.test", { manage: "all", records });
    const dns = project(declaring({ www: { TXT: "ours" } }));
    expect(await dns.run("apply --yes --allow-mass-delete")).toMatchObject({ status: 0 });
    dns.declare(declaring({ laptop: { AAAA: "2001:db8::8" } }));
    expect((await dns.run("apply --yes")).stderr).toMatch(/laptop.* AAAA already exists[^]*--overwrite/);
    expect(await bind.dig("laptop.taken.test", "AAAA")).toEqual(["2001:db8::7"]);
    expect(await dns.run("apply --yes --overwrite")).toMatchObject({ status: 0 });
    expect(await bind.dig("laptop.taken.test", "AAAA")).toEqual(["2001:db8::8"]);
  });

  test("is left out of an import, as is the password", async () => {
    const dns = project(manifestOf(byPassword(PASSWORD), "imported.test"));
    const { stdout, stderr } = await dns.run("import imported.test");
    const { backends, zones } = parse(stdout);
    expect(backends.ad.kerberos.password).toEqual({ env: "DNS_PASSWORD_DEPLOY_EXAMPLE_TEST" });
    expect(Object.keys(Object.values(zones)[0].records).sort()).toEqual([
      "*.apps",
      "@",
      "_sip._tcp",
      "laptop",
      "old",
    ]);
    expect(stderr).toContain("left out 13 record sets");
    expect(stdout + stderr).not.toContain(PASSWORD);
  });

  describe("under serve", () => {
    let serve;
    let admin;
    let zones;
    beforeAll(async () => {
      const { server, kerberos } = backendWith();
      const settings = { email: "dns@example.test", adminGroup: "ops" };
      serve = await startServe({
        backends: { ad: backendWith() },
        policy: { allowedServers: [bind.server] },
        groups: { ops: { email: "ops@example.test", members: ["ann"], admins: ["ann"] } },
        zones: { "served.test": settings, "own.test": { ...settings, connection: { server, kerberos } } },
      });
      admin = await serve.user("ann");
      expect(await serve.command("apply", "--yes")).toMatchObject({ status: 0 });
      zones = Object.fromEntries(
        (await admin.call("GET", "/zones")).body.zones.map((zone) => [zone.name, zone]),
      );
    });
    afterAll(() => serve.stop());

    test("outlives manage: all through the endpoint, after a restart of the name server", async () => {
      const { id } = zones["served.test."];
      await admin.call("POST", `/zones/${id}/sync`);
      const listed = () => admin.call("GET", `/zones/${id}/recordsets`);
      await poll(async () => (await listed()).body.recordSets.length > RESERVED.length);
      await poll(async () => (await admin.call("GET", `/zones/${id}`)).body.zone.status === "Active");
      await bind.restart();

      const env = {
        DNSFORM_ENDPOINT: serve.url,
        DNSFORM_ACCESS_KEY: admin.accessKey,
        DNSFORM_SECRET_KEY: admin.secretKey,
      };
      const dns = project({
        owner: "web",
        zones: { "served.test": { manage: "all", records: { www: { TXT: "ours" } } } },
      });
      const { status, stderr } = await dns.run("apply --yes --allow-mass-delete", { env });
      expect(status === 0 || stderr).toBe(true);
      expect((await setsOf("served.test")).sort()).toEqual(survivors);
    });

    test("a user's connection never gets the server's keytab or tickets", async () => {
      const own = zones["own.test."];
      expect(JSON.stringify(own)).not.toContain("keytab");
      const put = (fields) => admin.call("PUT", `/zones/${own.id}`, { ...own, ...fields });
      const keyed = { name: "k", keyName: "k", key: "c2VjcmV0", primaryServer: bind.server };
      const attempts = [
        [{ connection: { ...own.connection, primaryServer: bind.server } }, /Give the connection's key/],
        [{ transferConnection: keyed }, /only the operator/],
        [{ connection: keyed, transferConnection: own.connection }, /only the operator/],
        [{ connection: { ...keyed, kerberos: bind.backend.kerberos } }, /rejected the key k\./],
      ];
      for (const [fields, refusal] of attempts)
        expect(await put(fields)).toEqual({ status: 400, body: expect.stringMatching(refusal) });
      expect(negotiations).toBe(0);

      expect(await put({ email: "new@example.test" })).toMatchObject({ status: 202 });
      const records = [{ address: "192.0.2.1" }];
      await admin.call("POST", `/zones/${own.id}/recordsets`, {
        zoneId: own.id,
        name: "api",
        type: "A",
        ttl: 60,
        records,
      });
      await poll(async () => (await bind.dig("api.own.test", "A")).length === 1);
    });
  });
});
