import { unmanagedIn } from "../../provider/backends/backend";
import { parseName } from "../../provider/dns/name";
import { declareSet } from "../../provider/model/spelling";
import { packWrites } from "../../provider/planner/pack-writes";
import { openRoute53 } from "../support/open-route53";
import { type Fault, type Operation, startRoute53Double } from "../support/route53-double";

const ZONE = parseName("example.test");
const THROTTLE = { status: 400, code: "Throttling" };

let aws: Awaited<ReturnType<typeof startRoute53Double>>;
beforeEach(async () => (aws = await startRoute53Double(ZONE)));
afterEach(() => aws.stop());

const open = (timing = {}, settings = {}) =>
  openRoute53({ ...aws.backend, ...settings }, ZONE, {
    pauseMs: 1,
    requestMs: 20_000,
    inSyncMs: 20_000,
    ...timing,
  });
const setOf = (name, type, value) => declareSet(ZONE, { name, type, ttl: 60, values: [value] });
function change(name, type, from, to) {
  const [before, after] = [from, to].map((value) => (value === null ? null : setOf(name, type, value)));
  return { name: (before ?? after)!.name, type, before, after };
}
const www = change("www", "A", null, "192.0.2.1");
const hosts = (count) => Array.from({ length: count }, (_, index) => `h${index}`);
const failure = (outcome, code) => ({ outcome, problems: [expect.objectContaining({ code })] });
function inject(operation: Operation, ...faults: Fault[]) {
  aws.fault = (asked) => (asked === operation ? faults.shift() : undefined);
}

test.each([
  ["TXT", 100, "a".repeat(200), "b".repeat(200)],
  ["A", 600, "192.0.2.1", "192.0.2.2"],
])("updates of %s in %d sets fit the limits, and share a listing", async (type, count, from, to) => {
  for (const host of hosts(count)) aws.put(host, type, type === "TXT" ? `"${from}"` : from);
  const changes = hosts(count).map((host) => change(host, type, from, to));
  await expect(open().apply(changes)).rejects.toMatchObject(failure("notApplied", "InvalidChangeBatch"));
  aws.requests.length = 0;
  const backend = open();
  for (const batch of packWrites(changes, backend.limits)) await backend.apply(batch);
  expect([aws.count("change"), aws.count("list")]).toEqual([2, Math.ceil(aws.size() / 300)]);
  expect(hosts(count).filter((host) => !aws.values(host, type)[0]!.includes(to))).toEqual([]);
});

test("the apex NS is replaced by an UPSERT, which weighs twice", async () => {
  const ns = change("@", "NS", "ns.test.", "other.test.");
  expect(open().limits.map((limit) => limit.weigh(ns))).toEqual([2, 22]);
  await open().apply([ns]);
  expect((await open().readZone()).get(ns)).toEqual(ns.after);
});

test("a change just before the write fails the whole batch", async () => {
  aws.put("old", "A", "192.0.2.1");
  aws.fault = (operation) => (operation === "change" ? aws.put("old", "A", "192.0.2.3") : undefined);
  const applying = open().apply([www, change("old", "A", "192.0.2.1", "192.0.2.2")]);
  await expect(applying).rejects.toMatchObject(failure("conflict", "Conflict"));
  expect([aws.values("old", "A"), aws.values("www", "A")]).toEqual([["192.0.2.3"], []]);
});

test("a delete repeats the server's spelling", async () => {
  aws.put("\\052", "MX", "10 Mail.example.test");
  await open().apply([change("*", "MX", "10 mail", null)]);
  expect(aws.values("\\052", "MX")).toEqual([]);
});

test("200 reads at once share listings, and outlast throttling", async () => {
  for (const host of hosts(200)) aws.put(host, "A", "192.0.2.1");
  inject("list", THROTTLE, THROTTLE, THROTTLE);
  const refs = hosts(200).map((host) => setOf(host, "A", "192.0.2.1"));
  expect(await Promise.all(refs.map(async (ref) => (await open().readSets([ref])).get(ref)))).toEqual(refs);
  expect([aws.count("find"), aws.count("list")]).toEqual([1, 3 + 2]);
});

test("paging goes on inside a routed set, and one name in a large zone takes one request", async () => {
  for (const host of hosts(290)) aws.put(host, "A", "192.0.2.1");
  for (const id of hosts(50)) aws.put("routed", "A", "192.0.2.1", { SetIdentifier: id, Weight: 1 });
  const live = await open().readZone();
  expect([live.size, unmanagedIn(live).length]).toEqual([293, 0]);
  const routed = live.get(setOf("routed", "A", "192.0.2.1"))!;
  expect(routed.rdata).toHaveLength(50);
  aws.requests.length = 0;
  const ref = setOf("h7", "A", "192.0.2.1");
  expect([...(await open().readSets([ref]))]).toEqual([ref]);
  expect(aws.requests).toEqual(["list"]);
  expect([...(await open().readSets([routed]))]).toEqual([routed]);
});

test.each<[Fault[], number]>([
  [["cutAfter"], 1],
  [["cutBefore"], 2],
  [[{ status: 500, code: "InternalFailure" }, "cutAfter"], 2],
  [[THROTTLE, { status: 400, code: "PriorRequestNotComplete" }], 3],
])("a write that meets %j lands once", async (faults, requests) => {
  inject("change", ...faults);
  await open().apply([www]);
  expect([aws.values("www", "A"), aws.count("change")]).toEqual([["192.0.2.1"], requests]);
});

test("a first try that lands just before the second is a success", async () => {
  aws.fault = (operation) => {
    if (operation === "change")
      return aws.count("change") === 1 ? "cutBefore" : aws.put("www", "A", "192.0.2.1");
  };
  await open().apply([www]);
  expect(aws.count("change")).toBe(2);
});

test.each<[Fault, string, string]>([
  ["cutBefore", "unknown", "ServerUnreachable"],
  ["silence", "unknown", "ServerUnreachable"],
  [THROTTLE, "notApplied", "Throttled"],
  [{ status: 403, code: "AccessDenied" }, "notApplied", "AccessDenied"],
  [{ status: 403, code: "ExpiredToken" }, "notApplied", "InvalidCredentials"],
])("a write that always meets %j is %s", async (fault, outcome, code) => {
  aws.fault = (operation) => (operation === "change" ? fault : undefined);
  const backend = open(fault === "silence" ? { requestMs: 500 } : {});
  await expect(backend.apply([www])).rejects.toMatchObject(failure(outcome, code));
});

test.each<Fault>(["cutBefore", "page", { status: 503, code: "ServiceUnavailable" }])(
  "a listing that meets %j is no empty zone",
  async (fault) => {
    aws.fault = (operation) => (operation === "list" ? fault : undefined);
    await expect(open().readZone()).rejects.toThrow("Route 53 could not list example.test.");
  },
);

test("a proxy's page is not taken for an account without the zone", async () => {
  aws.fault = () => "page";
  await expect(open().readZone()).rejects.toThrow("the answer is not a listing");
});

test("a write waits for INSYNC, unless told not to, and not for ever", async () => {
  aws.pendingPolls = 3;
  await open().apply([www]);
  expect(aws.count("status")).toBe(4);
  aws.pendingPolls = Infinity;
  await open({}, { wait: false }).apply([change("a", "A", null, "192.0.2.1")]);
  expect(aws.count("status")).toBe(4);
  const applying = open({ inSyncMs: 50 }).apply([change("b", "A", null, "192.0.2.1")]);
  await expect(applying).rejects.toMatchObject(failure("unknown", "NotInSync"));
});
