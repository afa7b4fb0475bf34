import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { get } from "node:https";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { ROUTES } from "../../provider/doors/rest/routes";
import { startBind } from "../support/bind";
import { poll } from "../support/poll";
import { scratch } from "../support/scratch";
import { signedCall, startServe } from "../support/serve";

const SECRET_TEXT = "only for ops";

let bind;
let serve;
let users;
let made;
beforeAll(async () => {
  bind = await startBind({ zones: ["door.test"] });
  serve = await startServe({ backends: { bind: bind.backend } }, { flags: ["--max-body", "20000"] });
  users = {
    owner: await serve.user("owner"),
    outsider: await serve.user("outsider"),
    locked: await serve.user("locked", "--super"),
  };
  await serve.command("user", "lock", "locked");

  const { call, id } = users.owner;
  const group = (
    await call("POST", "/groups", {
      name: "ops",
      email: "ops@example.test",
      members: [{ id }],
      admins: [{ id }],
    })
  ).body;
  const { zone } = (
    await call("POST", "/zones", { name: "door.test.", email: "ops@example.test", adminGroupId: group.id })
  ).body;
  const record = { zoneId: zone.id, name: "private", type: "TXT", ttl: 60, records: [{ text: SECRET_TEXT }] };
  const change = (await call("POST", `/zones/${zone.id}/recordsets`, record)).body;
  const changes = [
    { changeType: "Add", inputName: "batch.door.test.", type: "TXT", record: { text: SECRET_TEXT } },
  ];
  const batch = (await call("POST", "/zones/batchrecordchanges", { changes })).body;
  await poll(
    async () => (await call("GET", `/zones/batchrecordchanges/${batch.id}`)).body.status === "Complete",
  );
  const [activity] = (await call("GET", `/groups/${group.id}/activity`)).body.changes;
  made = { group, zone, record: { ...record, id: change.recordSet.id }, change, batch, changes, activity };
});
afterAll(() => Promise.all([serve.stop(), bind.stop()]));

/** A request that the owner could make of each route. */
function requestFor({ method, path }) {
  const { group, zone, record, change, batch, changes, activity } = made;
  const ids = {
    groups: group.id,
    change: activity.id,
    users: users.owner.id,
    zones: zone.id,
    name: zone.name,
    recordsets: record.id,
    changes: change.id,
    batchrecordchanges: batch.id,
  };
  const filled = path.replace(/(\w+)\/:\w+/g, (_, noun) => `${noun}/${ids[noun]}`);
  const bodies = [
    [
      /batchrecordchanges$/,
      { changes: [{ ...changes[0], inputName: "new.door.test.", record: { text: "theirs" } }] },
    ],
    [/batchrecordchanges/, {}],
    [/recordsets$/, { ...record, name: "new" }],
    [/recordsets/, { ...record, ttl: 90 }],
    [/acl/, { accessLevel: "Delete", userId: users.outsider.id }],
    [/^\/zones$/, { ...zone, name: "other.test." }],
    [/^\/zones/, zone],
    [/^\/groups$/, { ...group, name: "theirs" }],
    [/^\/groups/, group],
  ];
  const query = `?processingDisabled=true&recordNameFilter=private*&ignoreAccess=true&zoneId=${zone.id}&fqdn=private.door.test.&recordType=TXT`;
  return [
    method,
    filled + query,
    method === "GET" ? undefined : bodies.find(([pattern]) => pattern.test(path))?.[1],
  ];
}

const label = ({ method, path }) => `${method} ${path.replace(/:\w+/g, ":id")}`;
const signed = ROUTES.filter((route) => !("unsigned" in route));

/** What anyone with an account may do. Each of these shows nothing of the zone, or is about the caller's own things. */
const OPEN_TO_OUTSIDERS = [
  ...[
    "POST /groups",
    "GET /groups",
    "GET /groups/:id",
    "GET /groups/:id/members",
    "GET /groups/:id/admins",
    "GET /groups/valid/domains",
    "GET /users/:id",
  ],
  ...[
    "GET /zones",
    "GET /zones/backendids",
    "GET /zones/deleted/changes",
    "GET /metrics/health/zonechangesfailure",
  ],
  ...["GET /recordsets", "GET /zones/batchrecordchanges"],
];

test("only the health routes need no signature", () => {
  expect(
    ROUTES.filter((route) => "unsigned" in route)
      .map(label)
      .sort(),
  ).toEqual(["GET /color", "GET /health", "GET /metrics/prometheus", "GET /ping", "GET /status"]);
});

test.each(signed.map((route) => [label(route), route]))(
  "%s is refused unsigned, badly signed, late, locked and to an outsider",
  async (name, route) => {
    const [method, path, body] = requestFor(route);
    const statusAs = async (keys, date) =>
      (await signedCall(serve.url, keys, method, path, body, date)).status;
    const serial = await bind.serial("door.test");
    expect({
      unsigned: await statusAs(undefined),
      wrongSecret: await statusAs({ ...users.owner, secretKey: "wrong" }),
      unknownKey: await statusAs({ ...users.owner, accessKey: "nobody" }),
      late: await statusAs(users.owner, new Date(Date.now() - 600_000)),
      locked: await statusAs(users.locked),
    }).toEqual({ unsigned: 401, wrongSecret: 401, unknownKey: 401, late: 401, locked: 403 });

    const answer = await users.outsider.call(method, path, body);
    expect(OPEN_TO_OUTSIDERS.includes(name) ? [200] : [400, 403]).toContain(answer.status);
    if (answer.status === 400)
      expect(JSON.stringify(answer.body)).toMatch(/not authorized|not pending review/i);
    expect(JSON.stringify(answer.body)).not.toContain(SECRET_TEXT);
    expect(await bind.serial("door.test")).toBe(serial);
  },
);

test("a signature covers the path, the query and the body", async () => {
  const sent = [];
  const spy = jest
    .spyOn(globalThis, "fetch")
    .mockImplementation((url, init) => (sent.push([String(url), init]), Promise.resolve(new Response(""))));
  await users.owner.call("POST", "/groups?a=1", { ...made.group, name: "signed" });
  spy.mockRestore();
  const [[url, init]] = sent;
  const edits = [
    [url.replace("a=1", "a=2"), init],
    [url.replace("groups", "zones"), init],
    [url, { ...init, body: init.body.replace("signed", "forged") }],
    [url, init],
  ];
  const statuses = [];
  for (const edit of edits) statuses.push((await fetch(...edit)).status);
  expect(statuses).toEqual([401, 401, 401, 200]);
});

test("bodies and pages have limits, and bad input is no server error", async () => {
  const { call } = users.owner;
  expect((await call("POST", "/groups", { name: "x".repeat(30_000) })).status).toBe(413);
  expect((await call("GET", "/zones?maxItems=101")).status).toBe(400);
  for (const route of signed) {
    const [method, path] = requestFor(route);
    for (const body of method === "GET" || method === "DELETE"
      ? []
      : [[], "text", { name: 1, changes: [null], records: [[]] }]) {
      expect([label(route), (await users.outsider.call(method, path, body)).status < 500]).toEqual([
        label(route),
        true,
      ]);
    }
    const odd = route.path.replace(/:\w+/g, "%00%F0%9F%92%A5");
    expect([
      label(route),
      (await users.outsider.call(method, `${odd}?startFrom=%00&recordNameFilter=%00%25_`)).status < 500,
    ]).toEqual([label(route), true]);
  }
});

test("rotating a user's keys ends the old ones, and no secret is stored or logged as text", async () => {
  const before = await serve.user("rotating");
  const after = JSON.parse((await serve.command("user", "rotate", "rotating", "--format", "json")).stdout);
  expect([
    (await before.call("GET", "/groups")).status,
    (await signedCall(serve.url, after, "GET", "/groups")).status,
  ]).toEqual([401, 200]);
  const store = join(serve.folder, ".dnsform");
  const files = readdirSync(store)
    .map((name) => join(store, name))
    .filter((path) => statSync(path).isFile());
  const everything = [
    serve.log(),
    (await serve.command("user", "list")).stdout,
    ...files.map((path) => readFileSync(path, "latin1")),
  ].join();
  for (const secret of [before.secretKey, after.secretKey, bind.key.secret])
    expect(everything).not.toContain(secret);
  for (const line of serve.log().trim().split("\n"))
    expect(JSON.parse(line)).toMatchObject({ time: expect.any(String) });
});

test("serves TLS, limits the rate, and ends cleanly on SIGTERM", async () => {
  const folder = scratch();
  const [cert, key] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  const subject = ["-subj", "/CN=serve", "-addext", "subjectAltName=IP:127.0.0.1"];
  execFileSync(
    "openssl",
    ["req", "-x509", "-newkey", "ed25519", "-nodes", "-out", cert, "-keyout", key, ...subject],
    { stdio: "ignore" },
  );
  const secure = await startServe({}, { flags: ["--tls-cert", cert, "--tls-key", key, "--rate-limit", "2"] });
  const ping = () =>
    new Promise((resolve, reject) =>
      get(`${secure.url}/ping`, { ca: readFileSync(cert) }, (response) => resolve(text(response))).on(
        "error",
        reject,
      ),
    );
  expect(await ping()).toBe("PONG");
  await poll(async () => (await ping()) === "Too many requests");
  expect(await secure.stop()).toEqual([0, null]);
});

test("a signature with no service name, as vinyldns-js makes it, is checked like any other", async () => {
  const keys = { ...users.owner, service: "" };
  expect((await signedCall(serve.url, keys, "GET", "/zones")).status).toBe(200);
  expect((await signedCall(serve.url, { ...keys, secretKey: "wrong" }, "GET", "/zones")).status).toBe(401);
});
