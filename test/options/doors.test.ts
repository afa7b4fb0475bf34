import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { isQueryable } from "../../provider/doors/cli/verification";
import { declareSet } from "../../provider/model/spelling";
import { project } from "../cli/project";
import { startPlugin } from "../pulumi/client";
import { startBind } from "../support/bind";
import { startCloudflare } from "../support/cloudflare-double";
import { poll } from "../support/poll";
import { portalSession } from "../support/portal-session";
import { startRoute53Double } from "../support/route53-double";
import { scratch } from "../support/scratch";
import { startServe } from "../support/serve";

const [CF, AWS] = ["cf.test", "aws.test"];
const [ONE, TWO] = ["192.0.2.1", "192.0.2.2"];
const PROXIED = { www: { A: { values: ONE, proxied: true } }, mail: { A: { values: TWO, ttl: "auto" } } };
const routing = {
  blue: { failover: "primary", values: [ONE], ttl: 60 },
  green: { failover: "secondary", values: [TWO] },
};
const ROUTED = { api: { A: { routing } } };

let cf, aws, backends;
async function start() {
  [cf, aws] = [await startCloudflare({ [CF]: [] }), await startRoute53Double(`${AWS}.`)];
  backends = { cf: cf.backend, aws: aws.backend };
}
const stop = () => Promise.all([cf.stop(), aws.stop()]);

const manifest = (onCf = {}, onAws = {}, more = {}) => ({
  backends,
  zones: {
    [CF]: { backend: "cf", records: onCf, ...more },
    [AWS]: { backend: "aws", records: onAws, ...more },
  },
});
const recordsAt = (label) => cf.records(CF).filter(({ name }) => name === `${label}.${CF}`);
const stored = (label) =>
  recordsAt(label).map(({ content, ttl, proxied }) => `${content} ${ttl}${proxied ? " proxied" : ""}`);
const addRoute = () => aws.put("api", "A", ONE, { SetIdentifier: "theirs", Weight: 1 });

test("verify asks for neither a proxied nor a routed set", () => {
  const asks = (input) =>
    isQueryable(declareSet(`${CF}.`, { name: "a", type: "A", ttl: 60, values: [ONE], ...input }));
  expect([{ proxied: true }, { values: [], routing }, { autoTtl: true }].map(asks)).toEqual([
    false,
    false,
    true,
  ]);
});

describe("the command line", () => {
  beforeEach(start);
  afterEach(stop);

  test("plans, saved plans, history and import keep and show options", async () => {
    const dns = project(manifest(PROXIED, ROUTED));
    const path = join(dns.folder, "plan.json");
    const shown = [`${ONE} (proxied)`, `${TWO} (ttl auto)`, `${ONE} (route blue: failover primary, ttl 60)`];
    const { stdout } = await dns.run(`plan --out ${path}`);
    for (const text of shown) expect(stdout).toContain(text);
    expect((await dns.changes()).find(({ name }) => name === `www.${CF}.`).after).toEqual({
      ttl: 300,
      values: [ONE],
      options: [{ proxied: true, autoTtl: true }],
    });
    expect(await dns.run(`apply --plan ${path} --yes`)).toMatchObject({ status: 0 });
    expect([stored("www"), stored("mail")]).toEqual([[`${ONE} 1 proxied`], [`${TWO} 1`]]);
    expect(aws.records("api", "A")).toEqual([`blue PRIMARY 60 ${ONE}`, `green SECONDARY 3600 ${TWO}`]);
    expect(await dns.changes()).toEqual([]);
    const history = await dns.run("history");
    for (const text of shown) expect(history.stdout).toContain(text);
    expect((await dns.run(`import ${CF}`)).stdout).toContain(`A: { proxied: true, values: ${ONE} }`);
  });

  test.each(["declared", "all"])(
    "with manage: %s, plain values over a proxy or routes need --overwrite",
    async (manage) => {
      await cf.add(CF, `www.${CF} 1 A ${ONE}`, { proxied: true });
      addRoute();
      const dns = project(manifest({ www: { A: ONE } }, { api: { A: ONE } }, { manage }));
      expect(await dns.run("apply --yes")).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/^(?=[^]*origin would become public)(?=[^]*has a routing policy)/),
      });
      expect([stored("www"), aws.log]).toEqual([[`${ONE} 1 proxied`], []]);
      expect(await dns.run("apply --yes --overwrite")).toMatchObject({ status: 0 });
      expect([stored("www"), aws.records("api", "A")]).toEqual([[`${ONE} 3600`], [`3600 ${ONE}`]]);
    },
  );

  test("an owner ends its own proxy freely, and one that somebody else switched on only with --overwrite", async () => {
    const dns = project(manifest(PROXIED));
    await dns.apply();
    await dns.apply(manifest({ ...PROXIED, www: { A: ONE } }));
    Object.assign(recordsAt("www")[0], { proxied: true, ttl: 1 });
    expect(await dns.changes()).toMatchObject([{ takeover: true }]);
    expect(await dns.run("apply --yes")).toMatchObject({ status: 1 });
  });

  test.each([
    ["a CNAME", { CNAME: "b.test." }, /cannot stand beside/],
    ["a share", { A: { values: TWO, exclusive: false } }, /cannot be shared/],
  ])("%s does not displace routes under manage: all", async (_, api, error) => {
    addRoute();
    const result = await project(manifest({}, { api }, { manage: "all" })).run("apply --yes --overwrite");
    expect([result.status, aws.log]).toEqual([1, []]);
    expect(result.stderr).toMatch(error);
  });

  test("verify and --wait do not ask for an address beside a proxied set", async () => {
    const edge = await startBind({ zones: [CF] });
    try {
      await edge.nsupdate(CF, `add www.${CF} 300 AAAA 2001:db8::99`, `add mail.${CF} 300 A ${TWO}`);
      const ask = `--zone ${CF} --server ${edge.backend.server} --resolver ${edge.backend.server}`;
      const dns = project(manifest({ ...PROXIED, www: { ...PROXIED.www, AAAA: "2001:db8::1" } }));
      await dns.apply();
      expect(await dns.run(`verify --no-parent ${ask}`)).toMatchObject({ status: 0 });
      dns.declare(manifest(PROXIED));
      expect(await dns.run(`apply --yes --wait 1 ${ask}`)).toMatchObject({ status: 0 });
      dns.declare(manifest({ ...PROXIED, mail: { A: { values: ONE, ttl: "auto" } } }));
      expect(await dns.run(`verify --no-parent ${ask}`)).toMatchObject({ status: 2 });
    } finally {
      await edge.stop();
    }
  });

  test("a set that is automatic in part is imported as one that is so throughout", async () => {
    for (const line of [`1 A ${ONE}`, `600 A ${TWO}`]) await cf.add(CF, `mix.${CF} ${line}`);
    const { stdout, stderr } = await project(manifest()).run(`import ${CF}`);
    expect(stdout).toContain(`A: { ttl: auto, values: [${ONE}, ${TWO}] }`);
    expect(stderr).toContain("only some values");
  });

  test("a batch keeps the proxy, and is refused what would end it or touch routes", async () => {
    const dns = project(manifest(PROXIED, ROUTED));
    await dns.apply();
    const replace = (inputName, deleted, added) => {
      const [path, set] = [join(dns.folder, "batch.yaml"), { inputName, type: "A" }];
      const add = added ? [{ changeType: "Add", ...set, ...added }] : [];
      writeFileSync(
        path,
        stringify({ changes: [{ changeType: "DeleteRecordSet", ...set, ...deleted }, ...add] }),
      );
      return dns.run(`batch ${path} --yes`);
    };
    expect(await replace(`www.${CF}`, { value: ONE }, { value: TWO })).toMatchObject({ status: 0 });
    expect((await replace(`www.${CF}`, {}, { value: ONE, ttl: 60 })).stderr).toContain("off the proxy");
    expect(await replace(`mail.${CF}`, {}, { value: TWO, ttl: 60 })).toMatchObject({ status: 0 });
    expect([stored("www"), stored("mail")]).toEqual([[`${TWO} 1 proxied`], [`${TWO} 60`]]);
    for (const deleted of [{}, { value: ONE }])
      expect((await replace(`api.${AWS}`, deleted, undefined)).stderr).toContain("has a routing policy");
    expect(aws.records("api", "A")).toHaveLength(2);
  });
});

describe("Pulumi", () => {
  beforeEach(start);
  afterEach(stop);
  const runsIn =
    (folder = scratch()) =>
    () =>
      startPlugin(folder, { backends });
  const www = { zone: CF, backend: "cf", name: "www", type: "A", values: [ONE] };
  const api = { zone: AWS, backend: "aws", name: "api", type: "A", ttl: 600, routing };

  test.each([
    [{ ...www, proxied: true }, { proxied: false }, 300],
    [{ ...www, autoTtl: true }, { proxied: true }, 300],
    [api, { ttl: 900 }, 60],
  ])("a RecordSet of %j is refreshed, imported and updated", async (inputs, edit, ttl) => {
    const run = runsIn();
    const made = await (await run()).create("RecordSet", "it", inputs);
    expect(made.outputs).toMatchObject({ ttl, values: inputs.values ?? [] });
    const plugin = await run();
    expect(await plugin.diff(made)).toEqual({});
    expect(await plugin.read(made)).toMatchObject({ inputs: made.inputs, outputs: made.outputs });
    expect(await plugin.diff(await plugin.read({ type: "RecordSet", id: made.id }), made.inputs)).toEqual({});
    expect(await plugin.diff(made, edit)).not.toEqual({});
    const updated = await (await run()).update(made, edit);
    expect((await (await run()).read(updated)).inputs).toEqual(updated.inputs);
    await (await run()).delete(updated);
    expect([stored("www"), aws.records("api", "A")]).toEqual([[], []]);
  });

  test.each(["RecordSet", "ZoneRecords"])(
    "a refresh of a %s finds a proxy, and the update ends it",
    async (type) => {
      const run = runsIn();
      const { zone, backend, ...record } = { ...www, ttl: 60 };
      const inputs = { zone, backend, ...(type === "RecordSet" ? record : { records: [record] }) };
      const made = await (await run()).create(type, "it", inputs);
      Object.assign(recordsAt("www")[0], { proxied: true, ttl: 1 });
      const refreshed = await (await run()).read(made);
      expect(refreshed.inputs.records?.[0] ?? refreshed.inputs).toMatchObject({ proxied: true });
      await (await run()).update({ ...refreshed, inputs: made.inputs }, {});
      expect(stored("www")).toEqual([`${ONE} 60`]);
    },
  );

  test("a ZoneRecords with manage: all spares routes, and takes them over only with overwrite", async () => {
    addRoute();
    const create = async (records, more = {}) =>
      (await runsIn()()).create("ZoneRecords", "it", {
        zone: AWS,
        backend: "aws",
        manage: "all",
        records,
        ...more,
      });
    const plain = [{ name: "api", type: "A", ttl: 60, values: [TWO] }];
    await create([]);
    await expect(create(plain)).rejects.toThrow("already exists");
    expect(aws.log).toEqual([]);
    await create(plain, { overwrite: true });
    expect(aws.records("api", "A")).toEqual([`60 ${TWO}`]);
  });

  test("a ZoneRecords keeps its routes through a refresh, and sees one change", async () => {
    const run = runsIn();
    const { zone, backend, ...record } = api;
    const made = await (await run()).create("ZoneRecords", "it", { zone, backend, records: [record] });
    expect((await (await run()).read(made)).inputs).toEqual(made.inputs);
    aws.put("api", "A", ONE, { SetIdentifier: "green", Failover: "SECONDARY" });
    const [{ routing: found }] = (await (await run()).read(made)).inputs.records;
    expect(found).toEqual({ ...routing, green: { failover: "secondary", ttl: 60, values: [ONE] } });
  });

  test.each([
    [{ ...www, proxied: true, ttl: 60 }, /chooses the TTL/],
    [{ ...www, values: undefined }, /has no values/],
    [{ ...api, routing: { a: { values: [ONE] } } }, /^routing\["a"\]: .*no policy/],
  ])("%j fails its check", async (inputs, reason) => {
    const { failures } = await (await runsIn()()).check("RecordSet", JSON.parse(JSON.stringify(inputs)));
    expect(failures).toMatchObject([{ reason: expect.stringMatching(reason) }]);
  });
});

describe("the server", () => {
  let serve, root, portal;
  beforeAll(async () => {
    await start();
    const groups = { ops: { email: "ops@example.test", admins: ["root"] } };
    serve = await startServe({
      ...manifest(PROXIED, ROUTED, { adminGroup: "ops", email: "ops@example.test" }),
      groups,
    });
    root = await serve.user("root", "--super");
    expect(await serve.command("apply", "--yes")).toMatchObject({ status: 0 });
    const login = await serve.command("user", "login", "root", "--url", serve.url, "--format", "json");
    const session = await portalSession(JSON.parse(login.stdout).link);
    portal = async (procedure, input) => (await session(procedure, input)).result;
  });
  afterAll(() => serve.stop().then(stop));

  async function setNamed(name, zone) {
    const { id } = (await root.call("GET", `/zones/name/${zone}.`)).body.zone;
    const [set] = (await root.call("GET", `/zones/${id}/recordsets?recordNameFilter=${name}`)).body
      .recordSets;
    return { set, path: `/zones/${id}/recordsets/${set.id}` };
  }

  test("the portal shows options, finds the addresses behind them, and keeps them", async () => {
    const { items } = await portal("search", { text: ONE });
    expect(items.map(({ values }) => values[0]).sort()).toEqual([
      `${ONE} (proxied)`,
      `${ONE} (route blue: failover primary, ttl 60)`,
    ]);
    const { zoneId, id: setId } = (await setNamed("www", CF)).set;
    const intent = { kind: "update", setId, ttl: 300, records: [[TWO]] };
    expect(await portal("planSetChange", { zoneId, intent })).toMatchObject({
      changes: [{ after: { values: [`${TWO} (proxied)`] } }],
      refusals: [],
    });
    const { set } = await setNamed("api", AWS);
    const { denied } = (await portal("recordSet", { zoneId: set.zoneId, setId: set.id })).set;
    expect(denied).toMatchObject({ edit: { code: "RoutedSet" }, delete: { code: "RoutedSet" } });
  });

  test("REST keeps the proxy, and is refused what would end it or touch routes", async () => {
    const [www, api] = [await setNamed("www", CF), await setNamed("api", AWS)];
    expect(www.set.records).toEqual([{ address: ONE, options: "proxied" }]);
    const records = [{ address: TWO }];
    const refused = (text) => ({ status: 422, body: expect.stringContaining(text) });
    expect(await root.call("PUT", www.path, { ...www.set, ttl: 60 })).toEqual(refused("off the proxy"));
    expect(await root.call("PUT", api.path, { ...api.set, records })).toEqual(refused("routing policy"));
    expect(await root.call("DELETE", api.path)).toEqual(refused("routing policy"));
    expect(await root.call("PUT", www.path, { ...www.set, records })).toMatchObject({ status: 202 });
    await poll(() => stored("www").join() === `${TWO} 1 proxied`);
  });

  test("through an endpoint, options cannot be declared, routes are spared, and an automatic TTL stays", async () => {
    const env = {
      DNSFORM_ENDPOINT: serve.url,
      DNSFORM_ACCESS_KEY: root.accessKey,
      DNSFORM_SECRET_KEY: root.secretKey,
    };
    const apply = (zone, records, more = {}) =>
      project({
        owner: "team",
        zones: { [zone]: { adminGroup: "ops", email: "ops@example.test", records, ...more } },
      }).run("apply --yes --overwrite", { env });
    expect((await apply(CF, { other: PROXIED.www })).stderr).toContain("the API has no proxied");
    expect(await apply(AWS, {}, { manage: "all" })).toMatchObject({ status: 0 });
    expect((await apply(AWS, { api: { A: ONE } })).status).toBe(1);
    expect(aws.records("api", "A")).toHaveLength(2);
    expect(await apply(CF, { mail: { A: { values: ONE, ttl: 300 } } })).toMatchObject({ status: 0 });
    expect(stored("mail")).toEqual([`${ONE} 1`]);
  });
});
