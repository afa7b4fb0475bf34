import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { pythonEnvironment } from "../../tools/python";
import { cli } from "../support/cli";
import { CLOUDFLARE_TOKEN, startCloudflare } from "../support/cloudflare-double";
import { Refusal } from "../support/cloudflare-rules";
import { failure, isBatch, projectsOnCloudflare } from "../support/cloudflare-zones";
import { EVERY_TYPE } from "../support/every-type";
import { expectPlanWithinBudget } from "../support/request-budget";
import { scratch, writeFiles } from "../support/scratch";

const newZone = projectsOnCloudflare();
const APPLY = "apply --yes";
const WWW = { www: { A: "192.0.2.1" } };
const hosts = (count) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`h${n}`, WWW.www]));
const isListing = ({ path }) => path.endsWith("/dns_records");

describe("records", () => {
  test("every type is written in the API's fields, and octoDNS reads the same", async () => {
    const { cloud, zone, dns, apply, held } = newZone();
    const records = {
      "@": { CNAME: { values: "site.example.net.", proxied: true } },
      auto: { TXT: { values: "k".repeat(300), ttl: "auto" } },
      cert: { CERT: "PKIX 7 RSASHA256 AQID" },
      key: { DNSKEY: "257 3 13 AQID" },
    };
    const samples = EVERY_TYPE.filter(({ type }) => !["DNAME", "HINFO", "SPF", "TYPE65280"].includes(type));
    for (const { name, type, values } of samples) records[name] = { ...records[name], [type]: values };
    await apply(records);
    expect(await dns.changes()).toEqual([]);

    const joined = (value) => value.replace(/(?<=[0-9A-F]{56}) /, "");
    const lines = samples
      .filter(({ type }) => type !== "LOC")
      .flatMap(({ name, type, values }) => values.map((value) => `${name} 300 ${type} ${joined(value)}`));
    expect(await held()).toEqual(expect.arrayContaining([...lines, "cert 300 CERT 1 7 8 AQID"]));

    const python = join(
      pythonEnvironment(join(__dirname, "../../tools/requirements/octodns-cloudflare.txt")),
      "python",
    );
    const script = [
      join(__dirname, "octodns-cloudflare.py"),
      cloud.backend.endpoint,
      CLOUDFLARE_TOKEN,
      `${zone}.`,
    ];
    const read = JSON.parse((await promisify(execFile)(python, script)).stdout);
    for (const { name, type, values } of samples.filter(({ type }) =>
      /^(?:A+|CNAME|MX|NS|PTR|SRV|DS|TLSA)$/.test(type),
    ))
      expect(read[`${name} ${type}`].values.map((value) => value.toLowerCase())).toEqual(
        values.map((value) => joined(value).toLowerCase()),
      );
    expect(read).toMatchObject({
      " ALIAS": { values: ["site.example.net."], proxied: true },
      "auto TXT": { values: ["k".repeat(300)], "auto-ttl": true },
      "caa CAA": { values: [expect.stringMatching(/^0 issue "?ca.example.net; account=1/)] },
      "loc LOC": { values: ["52 22 23.0 N 4 53 32.0 E -2.0m 1.0m 10000.0m 10.0m"] },
      "naptr NAPTR": { values: [expect.stringContaining("!^.*$!sip:info@example.net!")] },
    });
  });

  test("a comment, tags and settings outlive a new value, TTL and proxy status", async () => {
    const { cloud, zone, dns, add, apply } = newZone();
    const notes = { comment: "ask ops", tags: ["team:web"], settings: { ipv4_only: true } };
    await add("www 300 A 192.0.2.1");
    await add("www 300 A 192.0.2.2", notes);
    for (const [A, stored] of [
      [{ values: "192.0.2.3" }, { content: "192.0.2.3", ttl: 300 }],
      [
        { values: "192.0.2.3", ttl: "auto" },
        { ttl: 1, proxied: false },
      ],
      [
        { values: "192.0.2.4", proxied: true },
        { content: "192.0.2.4", ttl: 1, proxied: true },
      ],
      [
        { values: "192.0.2.4", ttl: 60 },
        { ttl: 60, proxied: false },
      ],
    ]) {
      await apply({ www: { A } });
      expect(cloud.records(zone)).toMatchObject([{ ...notes, ...stored }]);
      expect(await dns.changes()).toEqual([]);
    }
  });

  test("a TXT is read with or without quotes, at any length, and twins go together", async () => {
    const { dns, add, apply, held, batches } = newZone();
    const long = "k".repeat(300);
    await add(`bare 300 TXT ${long}`);
    await add(`whole 300 TXT "${long}"`);
    await add("odd 300 TXT x", { content: 'say "hi" \\ é' });
    await add("twin 300 TXT same");
    await add('twin 300 TXT "same"');
    await apply({
      bare: { TXT: long },
      whole: { TXT: long },
      odd: { TXT: 'say "hi" \\ é' },
      twin: { TXT: "same" },
    });
    expect(batches()).toEqual([]);
    await apply({ twin: { TXT: "new" } });
    expect(await held()).toEqual(['twin 300 TXT "new"']);
    expect(await dns.changes()).toEqual([]);
  });

  test("what Cloudflare manages outlives manage: all, and cannot be declared", async () => {
    const { add, apply, run, held } = newZone();
    await add("app 300 AAAA 100::", { meta: { origin_worker_id: "1" } });
    await add("files 300 CNAME public.r2.dev", { meta: { r2_bucket: "files" } });
    await add("@ 300 MX 1 route1.mx.cloudflare.net", { meta: { email_routing: true } });
    await add("@ 300 MX 2 own.example.net");
    await add("fixed 300 TXT x", { meta: { read_only: true } });
    await add("@ 300 NS ns.example.net");
    const before = await held();
    const { stderr } = await apply({ "@": { CNAME: "site.example.net." } }, { manage: "all" });
    for (const reason of ["a Worker", "an R2 bucket", "Email Routing", "read-only"])
      expect(stderr).toContain(reason);
    expect(await held()).toEqual(["@ 300 CNAME site.example.net.", ...before]);
    expect(await run("plan", { app: { CNAME: "example.net." } })).toMatchObject(
      failure(/cannot be written.*Worker/),
    );
  });

  test.each(
    [
      [{ www: { A: { values: "192.0.2.1", ttl: 30 } } }, /only in Enterprise zones/],
      [{ www: { TXT: "k".repeat(8200) } }, /8,192 bytes/],
      [{ www: { CAA: '0 issue "\\255"' } }, /fields cannot hold/],
      [WWW, /secondary zone/, { type: "secondary" }],
    ].map(([records, text, kind]) => ({ records, text, kind })),
  )("the plan refuses: $text", async ({ records, text, kind }) => {
    expect(await newZone(kind).run("plan", records)).toMatchObject(failure(text as RegExp));
  });

  test("batches and TTLs follow the zone's plan", async () => {
    const free = newZone();
    await free.apply(hosts(201));
    expect(free.batches().map(({ body }) => body.posts.length)).toEqual([200, 1]);
    const paid = newZone({ plan: "enterprise" });
    await paid.apply(hosts(201), { ttl: 30 });
    expect(paid.batches().at(-1).body.posts).toHaveLength(201);
  });
});

describe("listings", () => {
  test.each([false, true])("a delete between two pages hides no record (with an add: %s)", async (adds) => {
    const { cloud, zone, dns, add, apply } = newZone();
    await add("other 300 TXT x");
    await apply(hosts(4));
    cloud.limits.pageSize = 2;
    cloud.fault = ({ query }) => {
      if (query.page !== "2") return;
      cloud.reset();
      const gone = cloud.records(zone).shift();
      if (adds) cloud.records(zone).push({ ...gone, id: "another" });
    };
    expect(await dns.changes()).toEqual([]);
    expect(cloud.records(zone)[0].name).toBe(`h0.${zone}`);
  });

  test("a listing that never settles is an error", async () => {
    const { cloud, add, run } = newZone();
    let count = 0;
    cloud.limits.pageSize = 2;
    for (const name of "abc") await add(`${name} 300 TXT x`);
    cloud.fault = ({ query }) => query.page === "2" && void add(`n${count++} 300 TXT x`);
    expect(await run("plan", WWW)).toMatchObject(failure(/changed between its pages/));
  });

  test("a plan of 400 zones takes at most 1.1 requests a zone, which the rate limit allows", async () => {
    expect((await expectPlanWithinBudget(startCloudflare)).length).toBeLessThan(1200);
  });
});

describe("zones", () => {
  test("a missing zone is created only when asked, and in an account", async () => {
    const { cloud, zone, run, held } = newZone();
    cloud.deleteZone(zone);
    expect(await run("plan", WWW)).toMatchObject(failure(/cloudflare has no zone.*create: true/s));
    expect(await run("plan", WWW, { create: true }, { account: undefined })).toMatchObject(
      failure(/CLOUDFLARE_ACCOUNT_ID/),
    );
    const { status, stdout, stderr } = await run(APPLY, WWW, { create: true });
    expect([status, stdout + stderr]).toEqual([0, expect.stringContaining("ada.ns.cloudflare.com")]);
    expect(await held()).toEqual(["www 300 A 192.0.2.1"]);
  });

  test("a name that two accounts have needs the account", async () => {
    const { cloud, zone, run } = newZone();
    cloud.createZone(zone, { account: "b".repeat(32), status: "pending" });
    expect(await run("plan", WWW, {}, { account: undefined })).toMatchObject(
      failure(/several zones.*set account/s),
    );
    expect(await run("plan", WWW)).toMatchObject({ status: 0 });
  });

  test("a zone that was added again is found under its new ID", async () => {
    const { cloud, zone, run } = newZone();
    cloud.fault = (request) => {
      if (!isListing(request)) return;
      cloud.reset();
      cloud.deleteZone(zone);
      cloud.createZone(zone);
    };
    expect(await run("plan", WWW)).toMatchObject({ status: 0 });
  });

  test("import --all lists an account's zones, and keeps a CNAME at the apex", async () => {
    const account = "c".repeat(32);
    const { zone, dns, add } = newZone({ account });
    await add("@ 300 CNAME site.example.net");
    await add("@ 300 MX 1 mail.example.net");
    dns.declare({ backends: { cf: { ...newZone().cloud.backend, account } } });
    const out = scratch();
    const result = await dns.run(`import --all --out ${out}`);
    expect(result).toMatchObject({ status: 0, stderr: expect.not.stringContaining("ignore") });
    expect(readdirSync(out).sort()).toEqual(["backends.yaml", `${zone}.yaml`]);
    expect(readFileSync(join(out, "backends.yaml"), "utf8")).toMatch(/env: CLOUDFLARE_API_TOKEN/);
    expect(readFileSync(join(out, `${zone}.yaml`), "utf8")).toMatch(/CNAME:.*site.example.net.*MX/s);
    expect(await cli(["validate", "-f", out])).toMatchObject({ status: 0 });
  });

  test("an octoDNS target becomes a backend, and its ALIAS a CNAME", async () => {
    const [from, out] = [scratch(), scratch()];
    writeFiles(from, {
      "config.yaml": `providers:
  files: { class: octodns.provider.yaml.YamlProvider, directory: ${from} }
  cf: { class: octodns_cloudflare.CloudflareProvider, token: env/CF_TOKEN }
zones: { a.test.: { sources: [files], targets: [cf] } }`,
      "a.test.yaml":
        "'': { type: ALIAS, value: site.example.net., octodns: { cloudflare: { proxied: true } } }",
    });
    expect(await cli(["import", "--from", join(from, "config.yaml"), "--out", out])).toMatchObject({
      status: 0,
    });
    expect(readFileSync(join(out, "backends.yaml"), "utf8")).toMatch(/type: cloudflare.*env: CF_TOKEN/s);
    expect(readFileSync(join(out, "a.test.yaml"), "utf8")).toMatch(/CNAME:.*proxied: true/s);
  });
});

describe("faults", () => {
  afterEach(() => {
    for (const name of ["API_TOKEN", "API_KEY", "EMAIL"]) delete process.env[`CLOUDFLARE_${name}`];
  });

  test("credentials come from the usual variables, and bad ones are not repeated", async () => {
    const { run } = newZone();
    const plan = (token?) => run("plan", WWW, {}, { token });
    expect(await plan()).toMatchObject(failure(/no token.*CLOUDFLARE_API_TOKEN/s));
    Object.assign(process.env, { CLOUDFLARE_API_KEY: CLOUDFLARE_TOKEN, CLOUDFLARE_EMAIL: "a@example.test" });
    expect(await plan()).toMatchObject({ status: 0 });
    Object.assign(process.env, { CLOUDFLARE_API_TOKEN: CLOUDFLARE_TOKEN, CLOUDFLARE_API_KEY: "old" });
    expect(await plan()).toMatchObject({ status: 0 });
    const refused = await plan("hunter2");
    expect(refused).toMatchObject(failure(/Invalid access token.*check the token/s));
    expect(refused.stderr).not.toContain("hunter2");
  });

  test("a token that may only read is told what it lacks", async () => {
    const { cloud, run } = newZone();
    cloud.failNext(isBatch, new Refusal(403, 10000, "Authentication error"));
    expect(await run(APPLY, WWW)).toMatchObject(failure(/DNS Edit/));
  });

  test("a quota that the second batch meets undoes the first", async () => {
    const { cloud, run, held } = newZone();
    cloud.limits.records = 200;
    expect(await run(APPLY, hosts(201))).toMatchObject(failure(/quota exceeded.*larger plan/s));
    expect(await held()).toEqual([]);
  });

  test("throttled requests are sent again", async () => {
    const { cloud, apply, held } = newZone();
    const throttled = new Refusal(429, 971, "Please wait", { headers: { "retry-after": "0" } });
    cloud.fault = () => cloud.requests.length % 2 === 1 && throttled;
    await apply(WWW);
    expect(await held()).toEqual(["www 300 A 192.0.2.1"]);
  });

  test.each(["cutBefore", "cutAfter"] as const)(
    "a batch that is %s is never half made, nor made twice",
    async (fault) => {
      const { cloud, run, apply, held } = newZone();
      cloud.failNext(isBatch, fault);
      const { status } = await run(APPLY, WWW);
      expect(await held()).toEqual(status === 0 ? ["www 300 A 192.0.2.1"] : []);
      await apply(WWW);
      expect(await held()).toEqual(["www 300 A 192.0.2.1"]);
    },
  );

  test("an edit before the last read stops the write", async () => {
    const { cloud, zone, run, apply, held, batches } = newZone();
    await apply(WWW);
    cloud.reset();
    await apply({ www: { A: "192.0.2.2" } });
    const readsBefore = cloud.requests.slice(0, cloud.requests.findIndex(isBatch)).filter(isListing).length;
    cloud.reset();
    cloud.fault = () => {
      if (cloud.requests.filter(isListing).length === readsBefore)
        cloud.records(zone)[0].content = "192.0.2.9";
    };
    expect(await run(APPLY, WWW)).toMatchObject(failure(/has changed since it was read/));
    expect([batches(), await held()]).toEqual([[], ["www 300 A 192.0.2.9"]]);
  });

  test("a record that goes after the last read fails the whole batch", async () => {
    const { cloud, zone, run, apply, held } = newZone();
    await apply(WWW);
    cloud.fault = (request) => isBatch(request) && void cloud.records(zone).pop();
    const records = { www: { A: "192.0.2.2" }, ...hosts(1) };
    expect(await run(APPLY, records)).toMatchObject(failure(/Record does not exist.*plan again/s));
    expect(await held()).toEqual([]);
  });
});
