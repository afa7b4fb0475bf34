import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { parse } from "yaml";
import { setFromText } from "../../provider/backends/kit";
import { loadBackend } from "../../provider/backends/registry";
import { parseName } from "../../provider/dns/name";
import { pythonEnvironment } from "../../tools/python";
import { project } from "../cli/project";
import { cli } from "../support/cli";
import { googleError, PROJECT, startCloudDnsDouble, TOKEN } from "../support/cloud-dns-double";
import { expectPlanWithinBudget } from "../support/request-budget";
import { scratch } from "../support/scratch";

const ZONE = "example.test";
const WWW = { www: { A: "192.0.2.1" } };
const networkUrl = (name) =>
  `https://www.googleapis.com/compute/v1/projects/${PROJECT}/global/networks/${name}`;
const privateIn = (name) => ({
  name,
  visibility: "private",
  privateVisibilityConfig: { networks: [{ networkUrl: networkUrl(name) }] },
});

let google: Awaited<ReturnType<typeof startCloudDnsDouble>>;
beforeEach(async () => (google = await startCloudDnsDouble({ [ZONE]: [] })));
afterEach(() => google.stop());

const manifest = (zone: object, settings = {}, name = ZONE) => ({
  backends: { gcp: { ...google.backend, ...settings } },
  zones: { [name]: { ttl: 300, ...zone } },
});
const failureOf = async (declared: object, line = "plan") => {
  const { status, stderr } = await project(declared).run(line);
  expect(status).toBe(1);
  return stderr;
};
const held = async (zone = ZONE) => (await google.axfr(zone)).filter((line) => !/ (SOA|NS) /.test(line));
const isWrite = ({ method }) => method === "POST";
const isPoll = ({ path }) => /changes\/\d+$/.test(path);
const count = (matches) => google.requests.filter(matches).length;
const connect = (settings = {}) =>
  loadBackend({ config: { ...google.backend, ...settings }, baseDirectory: "." });
const open = async (settings = {}) => (await connect(settings)).open(parseName(ZONE));

describe("managed zones", () => {
  test("several of one name are an error until the settings choose", async () => {
    google.addZone(ZONE, privateIn("blue"));
    google.addZone(ZONE, privateIn("green"));
    expect(await failureOf(manifest({}))).toMatch(/several.*\(public\), blue \(private\).*managedZone/s);
    expect(await failureOf(manifest({}, { private: true }))).toMatch(/: blue \(private\), green/);

    const choices = [{ private: false }, { network: "blue" }, { managedZone: "green" }];
    for (const [index, settings] of choices.entries())
      await project(manifest({ records: { www: { A: `192.0.2.${index}` } } }, settings)).apply();
    for (const [index, zone] of [ZONE, "blue", "green"].entries())
      expect(await held(zone)).toEqual([`www.${ZONE}. 300 A 192.0.2.${index}`]);
    expect(await (await open({ network: networkUrl("green") })).hostedZone()).toMatchObject({
      id: google.zoneOf("green").resource.id,
      isPrivate: true,
    });
  });

  test.each(["forwarding", "peering"])("a %s zone is never written, listed or doubled", async (kind) => {
    for (const zone of [ZONE, "corp.test"])
      google.addZone(zone, { ...privateIn("blue"), [`${kind}Config`]: {} });
    expect(
      await failureOf(manifest({ create: true, records: WWW }, {}, "corp.test"), "apply --yes"),
    ).toContain(`is a ${kind} zone`);
    expect(count(isWrite)).toBe(0);
    expect(await (await connect()).zoneNames()).toEqual([`${ZONE}.`]);
    await project(manifest({ records: WWW })).apply();
    expect(await held()).toHaveLength(1);
  });

  test("a missing one is an error, and a private one needs a network", async () => {
    expect(await failureOf(manifest({}, {}, "new.test"))).toMatch(/my-project has no managed.*create: true/s);
    expect(await failureOf(manifest({ create: true }, { private: true }))).toMatch(
      /no private.*set network/s,
    );
  });

  test("one is created, with a declared apex, though the answer is lost", async () => {
    const zone = `2.${"long".repeat(15)}.test`;
    google.failNext(isWrite, "cutAfter");
    const records = { ...WWW, "@": { NS: "ns.example.net." } };
    const dns = project(manifest({ create: true, records }, { network: "blue" }, zone));
    await dns.apply();
    expect(google.zoneOf(zone).resource).toMatchObject({ ...privateIn("blue"), name: expect.any(String) });
    expect(await google.axfr(zone)).toContain(`${zone}. 300 NS ns.example.net.`);
    expect(await dns.changes()).toEqual([]);
  });

  test("a long run finds one that was made anew, and misses one that is gone", async () => {
    const zone = await open();
    await zone.readZone();
    google.removeZone(ZONE);
    google.addZone(ZONE);
    await google.add(ZONE, `www.${ZONE}. 300 A 192.0.2.1`);
    expect((await zone.readZone()).size).toBe(3);
    google.removeZone(ZONE);
    await expect(zone.readZone()).rejects.toThrow(/has no managed zone/);
  });

  test("zones and sets are read from every page", async () => {
    google.pageSize = 1;
    google.addZone("other.test");
    expect(await (await connect()).zoneNames()).toEqual([`${ZONE}.`, "other.test."]);
    expect((await (await open()).readZone()).size).toBe(2);
  });
});

test("routing policies and ALIAS are set apart", async () => {
  google.put(ZONE, { name: `geo.${ZONE}.`, type: "A", ttl: 60, routingPolicy: { geo: { items: [] } } });
  await google.add(ZONE, `${ZONE}. 300 ALIAS lb.example.net.`);
  const { stdout, stderr } = await project(manifest({ manage: "all", records: WWW })).apply();
  expect(stdout + stderr).toMatch(/geo\.\S+ A is under a routing policy/);
  expect(stdout + stderr).toMatch(/ALIAS is of a type/);
  expect(google.zoneOf(ZONE).sets.size).toBe(5);
  expect(await failureOf(manifest({ records: { geo: { A: "192.0.2.1" } } }))).toMatch(/routing policy/);
});

describe("a write", () => {
  const name = `v6.${ZONE}.`;
  const v6 = (value?: string) =>
    value ? setFromText({ name, type: "AAAA", ttl: 300, values: [value] }) : null;
  const change = (before?: string, after?: string) => ({
    name,
    type: "AAAA",
    before: v6(before),
    after: v6(after),
  });
  const store = (value: string, ttl = 300) => google.put(ZONE, { name, type: "AAAA", ttl, rrdatas: [value] });
  const EDIT = [change("2001:db8::a", "2001:db8::b")];
  const [OLD, NEW] = ["a", "b"].map((last) => [`${name} 300 AAAA 2001:db8::${last}`]);
  let zone;
  beforeEach(async () => {
    store("2001:db8::a");
    zone = await open();
    await zone.readZone();
    google.reset();
  });

  test("is one request, and waits until it is done", async () => {
    google.pendingPolls = 2;
    await zone.apply(EDIT);
    expect([google.requests.length, count(isPoll)]).toEqual([3, 2]);
    await (await open({ wait: false })).apply([change("2001:db8::b")]);
    expect([await held(), count(isPoll)]).toEqual([[], 2]);
  });

  test("repeats the server's spelling, even a new one", async () => {
    store("2001:0DB8:0:0:0:0:0:0A");
    await zone.apply(EDIT);
    expect(await held()).toEqual(NEW);
  });

  test.each([
    ["another value", () => store("2001:db8::c")],
    ["another TTL", () => store("2001:db8::a", 60)],
    ["no set", () => google.remove(ZONE, { name, type: "AAAA" })],
  ])("that meets %s is a conflict, and changes nothing", async (_what, tamper) => {
    tamper();
    const before = await held();
    const other = setFromText({ name: `x.${ZONE}.`, type: "A", ttl: 60, values: ["192.0.2.1"] });
    await expect(zone.apply([{ ...other, before: null, after: other }, ...EDIT])).rejects.toMatchObject({
      outcome: "conflict",
      problems: [{ message: expect.stringMatching(/^v6.* has changed/) }],
    });
    expect(await held()).toEqual(before);
  });

  test("does not create over someone else's set", async () => {
    await zone.apply([change("2001:db8::a")]);
    await zone.readZone();
    store("2001:db8::a");
    await expect(zone.apply([change(undefined, "2001:db8::b")])).rejects.toMatchObject({
      outcome: "conflict",
    });
    expect(await held()).toEqual(OLD);
  });

  test("leaves the serial, and an edit of the SOA follows one that moved", async () => {
    await zone.apply(EDIT);
    const ref = { name: `${ZONE}.`, type: "SOA" };
    const before = (await zone.readZone()).get(ref);
    const soa = google.zoneOf(ZONE).sets.get(`${ZONE}. (SOA)`);
    expect(soa.rrdatas[0]).toContain(". 1 21600");
    google.put(ZONE, { ...soa, rrdatas: [soa.rrdatas[0].replace(". 1 ", ". 41 ")] });
    await zone.apply([{ ...ref, before, after: { ...before, ttl: 60 } }]);
    expect(await google.axfr(ZONE)).toContainEqual(expect.stringMatching(/ 60 SOA \S+ \S+ 42 21600/));
  });

  test.each([
    ["whose answer is lost is found, and waited for", "cutAfter", 1],
    ["that is lost on its way is sent again", "cutBefore", 2],
    ["that is throttled is sent again", googleError(403, "rateLimitExceeded", "Rate Limit Exceeded"), 2],
  ] as const)("%s", async (_title, fault, writes) => {
    google.failNext(isWrite, fault);
    await zone.apply(EDIT);
    expect([await held(), count(isWrite), count(isPoll)]).toEqual([NEW, writes, 1]);
  });

  test("that is lost while someone else writes has an unknown outcome", async () => {
    google.fault = (request) => isWrite(request) && (store("2001:db8::c"), "cutBefore");
    await expect(zone.apply(EDIT)).rejects.toMatchObject({ outcome: "unknown" });
    expect(count(isWrite)).toBe(1);
  });

  test("that cannot be followed is not reported as unmade", async () => {
    google.failNext(isPoll, googleError(403, "forbidden", "Forbidden"));
    await expect(zone.apply(EDIT)).rejects.toMatchObject({ outcome: "unknown" });
  });

  test("beyond a quota is not applied, and not sent again", async () => {
    google.quota.rrsetAdditionsPerChange = 0;
    const problems = [{ code: "QuotaExceeded", message: expect.stringContaining("additions per change") }];
    await expect(zone.apply(EDIT)).rejects.toMatchObject({ outcome: "notApplied", problems });
    expect([await held(), count(isWrite)]).toEqual([OLD, 1]);
  });
});

describe("the project's quotas", () => {
  const hosts = { records: Object.fromEntries(["a", "b", "c"].map((host) => [host, WWW.www])) };

  test("split a plan into writes", async () => {
    google.quota.rrsetAdditionsPerChange = 2;
    await project(manifest(hosts)).apply();
    expect([(await held()).length, count(isWrite)]).toEqual([3, 2]);
  });

  test("are checked by the plan", async () => {
    Object.assign(google.quota, { rrsetsPerManagedZone: 4, nameserversPerDelegation: 1 });
    expect(await failureOf(manifest({ ...hosts, manage: "all" }))).toMatch(/would have 5 sets.*takes 4/);
    const NS = ["a.example.net.", "b.example.net."];
    expect(await failureOf(manifest({ records: { sub: { NS } } }))).toMatch(/has 2 values.*takes 1/);
  });

  test("are the usual ones for credentials that may not read them", async () => {
    google.fault = ({ path }) => path.endsWith(PROJECT) && googleError(403, "forbidden", "Forbidden");
    await project(manifest(hosts)).apply();
    expect(await held()).toHaveLength(3);
  });
});

test("a bad token or project gets a fix, and the token is not shown", async () => {
  const stderr = await failureOf(manifest({}, { token: "ya29.expired" }));
  expect(stderr).toMatch(/invalid authentication credentials.*new access token/s);
  expect(stderr).not.toContain("ya29");
  expect(await failureOf(manifest({}, { project: "other" }))).toMatch(/zones of other.*roles\/dns\.admin/s);
});

test("an answer that is not the API's is no empty zone", async () => {
  google.fault = ({ path }) =>
    path.endsWith("rrsets") && Object.assign(googleError(200, "", ""), { body: {} });
  await expect((await open()).readZone()).rejects.toThrow(/not the API's/);
});

test("a plan of 400 zones takes about a request for each", async () => {
  const requests = await expectPlanWithinBudget(startCloudDnsDouble);
  expect(requests.filter(({ path }) => path.endsWith(PROJECT))).toHaveLength(1);
});

test("an octoDNS config's provider becomes a backend", async () => {
  const root = scratch({
    "main.yaml": `providers:
  config: { class: octodns.provider.yaml.YamlProvider, directory: ./zones }
  gcp: { class: octodns_googlecloud.GoogleCloudProvider, project: dns-1, private: false, credentials_file: key.json }
zones: { ${ZONE}.: { sources: [config], targets: [gcp] } }`,
    [`zones/${ZONE}.yaml`]: "www: { type: A, value: 192.0.2.1 }",
  });
  const { stderr } = await cli(["import", "--from", join(root, "main.yaml"), "--out", join(root, "out")]);
  expect(stderr).toContain("not carried over: credentials_file");
  expect(parse(readFileSync(join(root, "out/backends.yaml"), "utf8")).backends).toEqual({
    gcp: { type: "googlecloud", project: "dns-1", private: false },
  });
});

const OCTODNS = `
import functools, json, sys
from google.cloud import dns
from google.oauth2.credentials import Credentials
from octodns.zone import Zone
from octodns_googlecloud import GoogleCloudProvider

url, project, token, name = sys.argv[1:]
dns.Client = functools.partial(dns.Client, credentials=Credentials(token), client_options={"api_endpoint": url})
zone = Zone(name, [])
GoogleCloudProvider("gcp", project=project).populate(zone)
print(json.dumps({f"{record.name} {record._type}": record.data for record in zone.records}))`;

test("octoDNS, through Google's own client, reads what dnsform wrote", async () => {
  const records = {
    ...WWW,
    "@": { MX: "10 mail.example.net.", CAA: '0 issue "ca.example.net"', TXT: "a; b" },
    "_sip._tcp": { SRV: "0 5 5060 sip.example.net." },
    sub: { NS: "ns.example.net.", DS: `12345 13 2 ${"AB".repeat(32)}` },
  };
  await project(manifest({ create: true, records }, {}, "new.test")).apply();
  google.pageSize = 1;
  const bin = pythonEnvironment(join(__dirname, "../../tools/requirements/octodns-googlecloud.txt"));
  const args = ["-c", OCTODNS, google.url, PROJECT, TOKEN, "new.test."];
  const { stdout } = await promisify(execFile)(join(bin, "python"), args, { env: {} });
  expect(JSON.parse(stdout)).toMatchObject({
    "www A": { ttl: 300, value: "192.0.2.1" },
    " MX": { value: { preference: 10, exchange: "mail.example.net." } },
    " CAA": { value: { flags: 0, tag: "issue", value: "ca.example.net" } },
    " TXT": { value: "a\\; b" },
    "_sip._tcp SRV": { value: { weight: 5, port: 5060, target: "sip.example.net." } },
    "sub DS": { value: { key_tag: 12345, digest: expect.stringMatching(/^(ab){32}$/i) } },
  });
});
