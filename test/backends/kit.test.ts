import * as kit from "../../provider/backends/kit";
import { Reply, startJsonServer } from "../support/json-server";
import { freePort, LOOPBACK } from "../support/ports";
import { startTinyproxy } from "../support/tinyproxy";

const {
  allPages,
  BackendError,
  HttpApi,
  Listing,
  RateLimit,
  RequestFailure,
  retry,
  setFromText,
  setToText,
  z,
} = kit;

/** Pauses are noted, and move the clock at once. */
const mockTime = { now: 0, pauses: [] };
jest.mock("node:timers/promises", () => ({
  setTimeout: async (ms) => {
    mockTime.pauses.push(ms);
    mockTime.now += ms;
    // A poll for the proxy must let its output in.
    await new Promise((resolve) => setTimeout(resolve, 1));
  },
}));
beforeEach(() => Object.assign(mockTime, { now: 0, pauses: [] }));
afterEach(() => jest.restoreAllMocks());

const problem = { code: "Own", message: "no" };

describe("HttpApi", () => {
  let server;
  beforeAll(async () => (server = await startJsonServer(() => ({ fine: true }))));
  afterAll(() => server.stop());
  beforeEach(() => server.reset());

  const api = (options = {}) =>
    new HttpApi({ service: "Host", baseUrl: `${server.url}/v1/`, headers: () => ({ key: "k" }), ...options });
  const READ = { action: "read", path: "/zones", answer: z.object({ fine: z.boolean() }) };
  const WRITE = { ...READ, action: "write", method: "POST", body: { a: 1 } };
  const failure = (outcome, code) => ({ outcome, problems: [{ code }] });

  test("sends JSON with its headers and query", async () => {
    expect(await api().send({ ...WRITE, query: { name: "a&b", page: undefined } })).toEqual({ fine: true });
    const headers = { key: "k", "content-type": "application/json" };
    expect(server.requests).toMatchObject([{ method: "POST", path: "/v1/zones", body: { a: 1 }, headers }]);
    expect(server.requests[0].query).toEqual({ name: "a&b" });
  });

  test.each([
    [new Reply(400, {}), "notApplied", "UpdateRefused"],
    [new Reply(401, {}), "notApplied", "InvalidCredentials"],
    [new Reply(403, {}), "notApplied", "AccessDenied"],
    [new Reply(412, {}), "conflict", "Conflict"],
    [new Reply(307, {}, { location: "/elsewhere" }), "notApplied", "ServerUnreachable"],
    [new Reply(429, {}, { "retry-after": "3600" }), "notApplied", "Throttled"],
    [new Reply(502, {}), "unknown", "ServerUnreachable"],
    ["cutAfter", "unknown", "ServerUnreachable"],
    ["page", "unknown", "InvalidAnswer"],
  ])("sends a write once that meets %j", async (fault, outcome, code) => {
    server.fault = () => fault;
    await expect(api().send(WRITE)).rejects.toMatchObject(failure(outcome, code));
    expect(server.requests).toHaveLength(1);
  });

  test("repeats a read whose answer was lost, and waits as long as a throttled write is told", async () => {
    server.failNext(() => true, "cutBefore", new Reply(503, {}));
    expect(await api().send(READ)).toEqual({ fine: true });
    server.failNext(() => true, new Reply(429, {}, { "retry-after": "7" }));
    expect(await api().send(WRITE)).toEqual({ fine: true });
    expect([server.requests.length, mockTime.pauses.at(-1)]).toEqual([5, 7000]);
  });

  test("finds nothing only for the API's own 404", async () => {
    server.fault = () => new Reply(404, {});
    expect(await api().find(READ)).toBeUndefined();
    const headers = () => Promise.reject(new RequestFailure("refused", problem, { status: 404 }));
    await expect(api({ headers }).find(READ)).rejects.toMatchObject(failure("notApplied", "Own"));
  });

  test("lets the backend explain an error, and quotes no part of a word that it cuts", async () => {
    server.fault = () => new Reply(400, `${"a ".repeat(146)}hunter2hunter2`);
    await expect(api().send(READ)).rejects.toThrow(/Host could not read: HTTP 400 (a )+\.\.\.;/);
    const explain = (status) => ({ kind: "conflict", cause: `own ${status}` });
    await expect(api({ explain }).send(WRITE)).rejects.toMatchObject({
      outcome: "conflict",
      message: expect.stringContaining("could not write: own 400"),
    });
  });

  test.each([
    ["a missing secret", () => ({ headers: () => Promise.reject(new BackendError(problem)) }), "Own"],
    ["a lost token", () => ({ headers: () => Promise.reject(new RequestFailure("lost", problem)) }), "Own"],
    ["a line break", () => ({ headers: () => ({ key: "hunter2\nx" }) }), "InvalidCredentials"],
    ["a password in the URL", () => ({ baseUrl: server.url.replace("//", "//a:hunter2@") }), "InvalidValue"],
    ["no URL", () => ({ baseUrl: "hunter2" }), "InvalidValue"],
    [
      "a closed port",
      async () => ({ baseUrl: `http://${LOOPBACK}:${await freePort()}` }),
      "ServerUnreachable",
    ],
  ])("knows that a write with %s was never sent", async (_cause, options, code) => {
    const error = await api(await options())
      .send(WRITE)
      .catch((thrown) => thrown);
    expect(error).toMatchObject(failure("notApplied", code));
    expect([error.message, server.requests]).toEqual([expect.not.stringContaining("hunter2"), []]);
  });

  test("follows a whole URL only within its origin", async () => {
    await api().send({ ...READ, path: `${server.url}/next` });
    await expect(api().send({ ...READ, path: `http://${LOOPBACK}:${await freePort()}/` })).rejects.toThrow(
      "must not get",
    );
    expect(server.requests).toMatchObject([{ path: "/next" }]);
  });

  test("goes through the environment's proxy, and knows that a write which that refuses was not sent", async () => {
    const [proxy, before] = [await startTinyproxy(), { ...process.env }];
    try {
      Object.assign(process.env, { http_proxy: proxy.url, no_proxy: "", NO_PROXY: "" });
      expect(await api().send(WRITE)).toEqual({ fine: true });
      process.env.http_proxy = proxy.url.replace(proxy.password, "wrong");
      await expect(api().send(WRITE)).rejects.toMatchObject({
        outcome: "notApplied",
        message: expect.stringContaining(proxy.origin),
      });
      expect(server.requests).toMatchObject([{ body: { a: 1 } }]);
    } finally {
      delete process.env.http_proxy;
      Object.assign(process.env, before);
      await proxy.stop();
    }
  });
});

describe("retry", () => {
  test.each([
    [new RequestFailure("throttled", problem), false, 12],
    [new RequestFailure("lost", problem), true, 3],
    [new RequestFailure("lost", problem), false, 1],
    [new RequestFailure("refused", problem), true, 1],
    [new RequestFailure("conflict", problem), true, 1],
    [{ kind: "lost", problems: [problem] }, true, 3],
    [new Error("a bug"), true, 1],
  ])("gives up in the end (%#)", async (error, isRepeatable, tries) => {
    const request = jest.fn().mockRejectedValue(error);
    await expect(retry(request, { isRepeatable, pauseMs: 100 })).rejects.toBe(error);
    expect(request).toHaveBeenCalledTimes(tries);
    expect(mockTime.pauses).toHaveLength(tries - 1);
    mockTime.pauses.forEach((ms, round) => {
      const longest = Math.min(100 * 2 ** round, 3200);
      expect(ms >= longest / 2 && ms <= longest).toBe(true);
    });
  });
});

describe("RateLimit", () => {
  beforeEach(() => jest.spyOn(performance, "now").mockImplementation(() => mockTime.now));

  test("lets a burst through, and then no more than its share of any span", async () => {
    const limit = new RateLimit(3, 1000);
    await Promise.all([1, 2, 3].map(() => limit.turn()));
    expect(mockTime.pauses).toEqual([]);
    await Promise.all([4, 5, 6, 7].map(() => limit.turn()));
    expect(mockTime.pauses).toEqual([1000, 1000]);
  });

  test("counts from when a turn came, which on a busy machine is late", async () => {
    const limit = new RateLimit(1, 1000);
    await limit.turn();
    const turns = [limit.turn(), limit.turn()];
    mockTime.now += 1900;
    await Promise.all(turns);
    expect(mockTime.now).toBe(2900);
  });
});

describe("allPages", () => {
  test.each([undefined, null, ""])("reads up to a page whose next is %j", async (end) => {
    const read = async (page = 0) => ({ items: [page], next: page < 2 ? page + 1 : end });
    expect(await allPages(read)).toEqual([0, 1, 2]);
  });

  test("gives no part of a listing that fails or runs in a circle", async () => {
    await expect(allPages(async () => ({ items: [1], next: { at: 1 } }))).rejects.toThrow("already given");
    const read = async (page) => (page ? Promise.reject(new Error("cut")) : { items: [1], next: "2" });
    await expect(allPages(read)).rejects.toThrow("cut");
  });
});

describe("Listing", () => {
  const www = { name: "www.a.test.", type: "A" };
  function listed(...records) {
    const listing = new Listing();
    for (const [ttl, value] of records) listing.add(www, () => setFromText({ ...www, ttl, values: [value] }));
    return listing;
  }

  test("joins a set that comes record by record", () => {
    const set = listed([60, "192.0.2.2"], [30, "192.0.2.1"], [60, "192.0.2.2"]).get(www);
    expect(setToText(set)).toEqual({ ...www, ttl: 30, values: ["192.0.2.1", "192.0.2.2"] });
    expect(set.otherTtl).toBe(60);
  });

  test("sets all of a set apart if one value cannot be read", () => {
    const listing = listed([60, "192.0.2.1"], [60, "nonsense"], [60, "192.0.2.2"]);
    expect([[...listing], listing.unmanaged]).toMatchObject([[], [{ code: "UnmanagedSet", set: www }]]);
  });
});
