import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { startBind } from "../support/bind";
import { poll } from "../support/poll";
import { startServe } from "../support/serve";

let bind, serve, hook, admin, guest, ops, guests, main, shared, signed;
const notices = [];

beforeAll(async () => {
  hook = createServer(async (request, response) => response.end(String(notices.push(await json(request)))));
  await once(hook.listen(0, "127.0.0.1"), "listening");
  const records =
    'a_b TXT "x"\naxb TXT "x"\nsecret TXT "hidden words"\nopen TXT "one" "two"\nopen A 192.0.2.9';
  bind = await startBind({
    zones: { "main.test": records, "shared.test": "", "signed.test": { signed: true } },
  });
  serve = await startServe({
    backends: { bind: bind.backend },
    policy: {
      dottedHosts: [{ zone: "main.*", groups: ["ops"], types: ["A"], dots: 1 }],
      protectedNames: ["vip\\..*"],
    },
    notify: { webhook: { url: `http://127.0.0.1:${hook.address().port}/` } },
  });
  const root = await serve.user("root", "--super");
  [admin, guest] = [await serve.user("admin"), await serve.user("guest")];
  const group = async ({ call, id }, name) =>
    (await call("POST", "/groups", { name, email: "team@example.test", members: [{ id }], admins: [{ id }] }))
      .body.id;
  [ops, guests] = [await group(admin, "ops"), await group(guest, "guests")];
  const connect = async (name, settings) => {
    const { zone } = (
      await root.call("POST", "/zones", { name, email: "team@example.test", adminGroupId: ops, ...settings })
    ).body;
    await poll(async () => (await root.call("GET", `/zones/${zone.id}`)).body.zone?.status === "Active");
    return `/zones/${zone.id}`;
  };
  const rule = (accessLevel, recordMask) => ({ accessLevel, groupId: guests, recordMask, recordTypes: [] });
  main = await connect("main.test.", { acl: { rules: [rule("Write"), rule("NoAccess", "secret.*")] } });
  shared = await connect("shared.test.", { shared: true });
  signed = await connect("signed.test.");
  admin.pause = (paused) => root.call("POST", `/status?processingDisabled=${paused}`);
});
afterAll(() => Promise.all([serve.stop(), bind.stop(), hook.close()]));

const txt = (name, text = "v") => ({ name, type: "TXT", ttl: 60, records: [{ text }] });
const pathOf = ({ zoneId, id }) => `/zones/${zoneId}/recordsets/${id}`;
const list = async (user, zone, query = "") => (await user.call("GET", `${zone}/recordsets?${query}`)).body;

async function finished(user, answer) {
  const { status, body } = await answer;
  expect({ status, body }).toMatchObject({ status: 202 });
  return poll(async () => {
    const change = (await user.call("GET", `${pathOf(body.recordSet)}/changes/${body.id}`)).body;
    return change.status !== "Pending" && change;
  });
}
const create = async (user, zone, set) =>
  (await finished(user, user.call("POST", `${zone}/recordsets`, set))).recordSet;
const update = (user, set, edits) => user.call("PUT", pathOf(set), { ...set, ...edits });

test("a set of any type is created, updated and deleted in DNS, and keeps its spelling", async () => {
  const set = await create(admin, main, {
    name: "Certs",
    type: "CAA",
    ttl: 60,
    records: [{ rdata: '0 issue "ca.test"' }],
  });
  expect(await bind.dig("certs.main.test", "CAA")).toEqual(['0 issue "ca.test"']);
  await finished(admin, update(admin, set, { records: [{ rdata: '0 issue ";"' }] }));
  expect(await bind.dig("certs.main.test", "CAA")).toEqual(['0 issue ";"']);
  expect((await admin.call("GET", pathOf(set))).body.recordSet).toMatchObject({
    name: "Certs",
    created: set.created,
    records: [{ rdata: '0 issue ";"' }],
  });
  expect((await guest.call("DELETE", pathOf(set))).status).toBe(403);
  await finished(admin, admin.call("DELETE", pathOf(set)));
  expect(await bind.dig("certs.main.test", "CAA")).toEqual([]);
  const history = await admin.call(
    "GET",
    `/recordsetchange/history?zoneId=${set.zoneId}&fqdn=CERTS.main.test&recordType=CAA`,
  );
  expect(history.body.recordSetChanges.map(({ changeType }) => changeType)).toEqual([
    "Delete",
    "Update",
    "Create",
  ]);
});

test("a set is reached only through its own zone, and a body overrides no path", async () => {
  const [set, other] = [await create(admin, main, txt("mine")), await create(admin, main, txt("other"))];
  for (const method of ["GET", "DELETE"])
    expect((await admin.call(method, `${shared}/recordsets/${set.id}`)).status).toBe(404);
  expect((await admin.call("PUT", pathOf(other), { ...set, ttl: 90 })).status).toBe(422);
  expect(
    (await admin.call("POST", `${shared}/recordsets`, { ...txt("new"), zoneId: set.zoneId })).status,
  ).toBe(422);
  expect((await admin.call("POST", `${shared}/recordsets`, txt("new.main.test."))).status).toBe(422);
});

test("NoAccess hides records everywhere, in any case of the name", async () => {
  const change = await finished(
    admin,
    admin.call("POST", `${main}/recordsets`, txt("secret2", "hidden words")),
  );
  const set = change.recordSet;
  const paths = [
    pathOf(set),
    `${pathOf(set)}/changes/${change.id}`,
    `${main}/recordsets`,
    `${main}/recordsetchanges`,
    "/recordsets?recordNameFilter=secret*",
    `/recordsetchange/history?zoneId=${set.zoneId}&fqdn=${set.fqdn}&recordType=TXT`,
  ];
  for (const path of paths) {
    expect(JSON.stringify(await admin.call("GET", path))).toContain("hidden words");
    expect(JSON.stringify(await guest.call("GET", path))).not.toContain("hidden words");
  }
  expect((await list(guest, main, "recordNameFilter=secret")).recordSets).toMatchObject([
    { accessLevel: "NoAccess", records: [] },
  ]);
  expect((await guest.call("POST", `${main}/recordsets`, txt("SECRET3"))).status).toBe(403);
});

test.each(["", "nameSort=DESC", "recordTypeSort=ASC", "recordTypeSort=DESC"])(
  "pages add up to the listing: %s",
  async (order) => {
    const { recordSets } = await list(admin, main, order);
    const paged = [];
    for (let from = ""; from !== undefined;) {
      const page = await list(admin, main, `${order}&maxItems=2&startFrom=${from}`);
      paged.push(...page.recordSets);
      from = page.nextId;
    }
    expect(paged).toEqual(recordSets);
    expect(paged).toHaveLength((await bind.axfr("main.test")).length + 1);
  },
);

test("filters are text, and a signer's records are not listed", async () => {
  const names = async (filter) =>
    (await list(admin, main, `recordNameFilter=${filter}`)).recordSets.map(({ name }) => name);
  expect(await Promise.all(["a_b", "A*b", "%25", "%00", "x%27or%271"].map(names))).toEqual([
    ["a_b"],
    ["a_b", "axb"],
    [],
    [],
    [],
  ]);
  expect(await bind.dig("signed.test", "DNSKEY")).not.toEqual([]);
  expect((await list(admin, signed)).recordSets.map(({ type }) => type)).toEqual(["A", "NS", "SOA"]);
  expect((await admin.call("GET", `${signed}/recordsetcount`)).body).toEqual({ count: 3 });
});

test("a queued change or a stale digest is a conflict, and a change that DNS contradicts fails", async () => {
  const set = await create(admin, main, txt("busy"));
  const expecting = (ttl) =>
    `${pathOf(set)}?expected=${createHash("sha256").update(`${ttl}\n0176`).digest("hex")}`;
  expect((await admin.call("DELETE", expecting(61))).status).toBe(409);
  await admin.pause(true);
  const queued = await admin.call("PUT", expecting(60), { ...set, ttl: 90 });
  expect((await admin.call("DELETE", pathOf(set))).status).toBe(409);
  await bind.nsupdate("main.test", 'add busy.main.test 60 TXT "outside"');
  await admin.pause(false);
  const { id, status } = await finished(admin, queued);
  expect(status).toBe("Failed");
  expect(
    (await admin.call("GET", `/metrics/health${main}/recordsetchangesfailure`)).body.failedRecordSetChanges,
  ).toMatchObject([{ id }]);
  expect(await bind.dig("busy.main.test", "TXT")).toEqual(['"outside"', '"v"']);
});

test("the policy protects names and grants dotted ones", async () => {
  const post = async (user, name) =>
    (
      await user.call("POST", `${main}/recordsets`, {
        name,
        type: "A",
        ttl: 60,
        records: [{ address: "192.0.2.1" }],
      })
    ).status;
  expect([
    await post(admin, "VIP"),
    await post(guest, "a.b"),
    await post(admin, "a.b.c"),
    await post(admin, "a.b"),
  ]).toEqual([422, 422, 422, 202]);
});

test("only the owners can hand over a set, and a request shows nothing of it", async () => {
  const set = await create(admin, shared, { ...txt("owned", "hidden words"), ownerGroupId: ops });
  const step = (ownershipTransferStatus) => ({
    recordSetGroupChange: { ownershipTransferStatus, requestedOwnerGroupId: guests },
  });
  const request = await finished(
    guest,
    update(guest, set, { ...step("Requested"), records: [{ text: "mine now" }] }),
  );
  expect(request.recordSet).toMatchObject({ ...step("PendingReview"), records: [], ownerGroupId: ops });
  expect(JSON.stringify(request)).not.toContain("hidden words");
  expect((await update(guest, set, { ...step("PendingReview"), ttl: 90 })).status).toBe(403);
  expect((await update(guest, set, { ...step("ManuallyApproved"), ownerGroupId: guests })).status).toBe(403);
  await finished(admin, update(admin, set, step("ManuallyApproved")));
  expect((await guest.call("GET", pathOf(set))).body.recordSet).toMatchObject({
    ownerGroupId: guests,
    records: set.records,
  });
  expect(await bind.dig("owned.shared.test", "TXT")).toEqual(['"hidden words"']);
  await poll(() => notices.filter(({ transfer }) => transfer).length === 2);
  expect(notices.at(-1).transfer).toMatchObject({ status: "ManuallyApproved", from: "ops", to: "guests" });
});

test("an outsider's request does not bring back a set that DNS has lost", async () => {
  const set = await create(admin, shared, { ...txt("lost"), ownerGroupId: ops });
  await bind.nsupdate("shared.test", "delete lost.shared.test TXT");
  const recordSetGroupChange = { ownershipTransferStatus: "Requested", requestedOwnerGroupId: guests };
  expect((await finished(guest, update(guest, set, { recordSetGroupChange }))).status).toBe("Complete");
  expect(await bind.dig("lost.shared.test", "TXT")).toEqual([]);
});
