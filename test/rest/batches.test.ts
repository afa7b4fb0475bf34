import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { startBind } from "../support/bind";
import { poll } from "../support/poll";
import { signedCall, startServe } from "../support/serve";
import { scratch } from "../support/scratch";

const B = "/zones/batchrecordchanges";
const REVERSE = "2.0.192.in-addr.arpa";
const add = (inputName, address = "192.0.2.1") => ({
  changeType: "Add",
  inputName,
  type: "A",
  record: { address },
});
const remove = (inputName, address?) => ({
  changeType: "DeleteRecordSet",
  inputName,
  type: "A",
  record: address && { address },
});
const pointer = (inputName, ptrdname) => ({
  changeType: "Add",
  inputName,
  type: "PTR",
  record: { ptrdname },
});

const notices = [];
const hook = createServer(async (request, response) => (notices.push(await json(request)), response.end()));
let bind, serve, second, ops, dev, robot, staff, devs;

beforeAll(async () => {
  await once(hook.listen(0, "127.0.0.1"), "listening");
  bind = await startBind({
    zones: {
      "a.test": "",
      "shared.test": "",
      [REVERSE]: "",
      "frozen.test": { config: "allow-transfer { any; };" },
    },
  });
  const group = (name) => ({ email: `${name}@example.test`, admins: [name] });
  const acl = [
    { group: "devs", accessLevel: "Write" },
    { group: "devs", accessLevel: "NoAccess", recordMask: "secret.*" },
  ];
  const manifest = {
    backends: { bind: bind.backend },
    groups: { opsgroup: group("ops"), devs: group("dev"), robots: group("robot") },
    zones: {
      "a.test": {
        adminGroup: "opsgroup",
        acl,
        records: { secret: { A: "192.0.2.99" }, kept: { A: { ttl: 90, values: ["192.0.2.7"] } } },
      },
      "shared.test": { adminGroup: "opsgroup", shared: true },
      "frozen.test": { adminGroup: "opsgroup" },
      [REVERSE]: { adminGroup: "opsgroup" },
    },
    policy: {
      maxBatchSize: 5,
      reviewNames: ["review.*"],
      globalAcls: [{ groups: ["robots"], names: ["bot-.*"] }],
    },
    notify: { webhook: { url: `http://127.0.0.1:${(hook.address() as AddressInfo).port}/` } },
  };
  const store = join(scratch({}), "store.db");
  serve = await startServe(manifest, { store });
  expect(await serve.command("apply", "--yes")).toMatchObject({ status: 0 });
  second = await startServe(manifest, { store });
  [ops, dev, robot, staff] = [
    await serve.user("ops"),
    await serve.user("dev"),
    await serve.user("robot"),
    await serve.user("staff", "--support"),
  ];
  devs = (await dev.call("GET", "/groups")).body.groups[0].id;
});
afterAll(() => Promise.all([serve?.stop(), second?.stop(), bind.stop(), once(hook.close(), "close")]));

async function finished(user, { status, body }) {
  expect({ status, body }).toMatchObject({ status: 202 });
  const get = async () => (await user.call("GET", `${B}/${body.id}`)).body;
  await poll(async () => (await get()).status !== "PendingProcessing");
  return get();
}
const run = async (user, changes, more = {}) =>
  finished(user, await user.call("POST", B, { changes, ...more }));
async function errorsOf(user, changes, more = {}) {
  const { status, body } = await user.call("POST", B, { changes, ...more });
  expect(status).toBe(400);
  return Array.isArray(body) ? body.map(({ errors }) => errors) : body;
}
const saying = (text) => [expect.stringContaining(text)];

test("a batch changes several zones, logs its record changes and is announced", async () => {
  const batch = await run(ops, [
    add("www.a.test"),
    pointer("192.0.2.1", "www.a.test"),
    remove("kept.a.test"),
    add("kept.a.test", "192.0.2.8"),
  ]);
  expect(batch).toMatchObject({
    status: "Complete",
    changes: [{ ttl: 7200 }, { recordName: "1" }, { status: "Complete" }, { ttl: 90 }],
  });
  expect(await bind.axfr("a.test")).toEqual(
    expect.arrayContaining(["www.a.test. 7200 A 192.0.2.1", "kept.a.test. 90 A 192.0.2.8"]),
  );
  expect(await bind.dig(`1.${REVERSE}`, "PTR")).toEqual(["www.a.test."]);
  const [, , deletion, { id, zoneId, recordSetId, recordChangeId }] = batch.changes;
  expect(
    (await ops.call("GET", `/zones/${zoneId}/recordsets/${recordSetId}/changes/${recordChangeId}`)).body,
  ).toMatchObject({
    changeType: "Update",
    status: "Complete",
    singleBatchChangeIds: [deletion.id, id],
  });
  await poll(() => notices.some((notice) => notice.batch === batch.id && notice.status === "Complete"));
  expect((await dev.call("GET", `${B}/${batch.id}`)).status).toBe(403);
});

test("when one zone refuses, nothing of the batch stands", async () => {
  const batch = await run(ops, [add("undone.a.test"), add("x.frozen.test")]);
  expect(batch).toMatchObject({ status: "Failed", changes: [{ status: "Failed" }, { status: "Failed" }] });
  expect(await bind.dig("undone.a.test", "A")).toEqual([]);
});

test("a batch with nothing to do is complete at once", async () => {
  const { body } = await ops.call("POST", B, {
    changes: [remove("absent.a.test"), add("secret.a.test", "192.0.2.99")],
  });
  expect(body).toMatchObject({
    status: "Complete",
    changes: [{ systemMessage: expect.stringContaining("does not exist") }, {}],
  });
});

test("errors come by change, and the apex NS is refused", async () => {
  const apex = { inputName: "A.test", type: "NS", record: { nsdname: "ns1.a.test" } };
  expect(
    await errorsOf(ops, [
      add("fine.a.test"),
      { ...add("b$.a.test"), ttl: 1 },
      add("secret.a.test"),
      { ...apex, changeType: "Add" },
      { ...apex, changeType: "DeleteRecordSet" },
    ]),
  ).toEqual([
    undefined,
    [...saying("Invalid TTL"), ...saying("Invalid domain name")],
    saying("already exists"),
    saying("apex"),
    saying("apex"),
  ]);
  expect(await errorsOf(ops, Array(6).fill(add("x.a.test")))).toEqual({ errors: saying("more than 5") });
  expect(await errorsOf(ops, [add("x.a.test")], { comments: "a\0b" })).toEqual({
    errors: saying("comments"),
  });
});

test("an update cannot leave a CNAME with two values", async () => {
  const alias = (changeType, cname) => ({
    changeType,
    inputName: "alias.a.test",
    type: "CNAME",
    record: { cname },
  });
  await run(ops, [alias("Add", "one.test")]);
  expect(await errorsOf(ops, [alias("DeleteRecordSet", "other.test"), alias("Add", "two.test")])).toEqual([
    undefined,
    saying("Not Unique"),
  ]);
});

test("guesses at a NoAccess set, in any case, all get one answer", async () => {
  const guesses = [
    add("SECRET.a.test", "192.0.2.99"),
    add("secret.a.test"),
    remove("secret.a.test", "192.0.2.99"),
    remove("secret.a.test", "192.0.2.1"),
    remove("secret2.a.test"),
  ];
  for (const guess of guesses) expect(await errorsOf(dev, [guess])).toEqual([saying("is not authorized")]);
});

test("a global ACL covers its names and their PTRs, and only in batches", async () => {
  const { changes } = await run(robot, [add("bot-1.a.test"), pointer("192.0.2.20", "bot-1.a.test")]);
  expect(await bind.dig(`20.${REVERSE}`, "PTR")).toEqual(["bot-1.a.test."]);
  expect(await errorsOf(robot, [add("man.a.test"), pointer("192.0.2.21", "man.a.test")])).toEqual([
    saying("not authorized"),
    saying("not authorized"),
  ]);
  expect(
    (await robot.call("DELETE", `/zones/${changes[0].zoneId}/recordsets/${changes[0].recordSetId}`)).status,
  ).toBe(403);
});

test("a set in a shared zone takes the batch's owner group, and is then kept from others", async () => {
  expect(await errorsOf(dev, [add("app.shared.test")])).toEqual([saying("owner group ID must be specified")]);
  await run(dev, [add("app.shared.test")], { ownerGroupId: devs });
  expect(await errorsOf(robot, [remove("app.shared.test")])).toEqual([saying("record owner group: devs")]);
  expect(await errorsOf(robot, [add("b.shared.test")], { ownerGroupId: devs })).toEqual({
    errors: saying("must be a member"),
  });
});

test("a set with a queued change takes no other, so nobody can take it from its first owner", async () => {
  const robots = (await robot.call("GET", "/groups")).body.groups[0].id;
  await staff.call("POST", "/status?processingDisabled=true");
  const first = await dev.call("POST", B, { changes: [add("race.shared.test")], ownerGroupId: devs });
  const rival = await robot.call("POST", B, { changes: [add("race.shared.test")], ownerGroupId: robots });
  await staff.call("POST", "/status?processingDisabled=false");
  expect(rival.body).toMatchObject([{ errors: saying("pending change") }]);
  expect((await finished(dev, first)).status).toBe("Complete");
});

test("an SRV's service labels do not count as dots", async () => {
  const service = (inputName) => ({
    changeType: "Add",
    inputName,
    type: "SRV",
    record: { priority: 1, weight: 2, port: 5060, target: "sip.a.test" },
  });
  await run(ops, [service("_sip._tcp.a.test")]);
  expect(await bind.dig("_sip._tcp.a.test", "SRV")).toEqual(["1 2 5060 sip.a.test."]);
  expect(await errorsOf(ops, [service("_sip._tcp.x.y.a.test")])).toContain("manual review");
});

const submit = async (name, more = {}) =>
  (await dev.call("POST", B, { changes: [add(name)], ownerGroupId: devs, ...more })).body;

test("staff approve with the requester's rights, and not before the scheduled time", async () => {
  const waiting = await submit("review1.a.test");
  expect(waiting.status).toBe("PendingReview");
  expect((await dev.call("POST", `${B}/${waiting.id}/approve`)).status).toBe(403);
  const approved = await finished(dev, await staff.call("POST", `${B}/${waiting.id}/approve`));
  expect(approved).toMatchObject({
    status: "Complete",
    approvalStatus: "ManuallyApproved",
    reviewerUserName: "staff",
  });
  expect(await bind.dig("review1.a.test", "A")).toEqual(["192.0.2.1"]);

  const beyond = await submit("review.frozen.test");
  expect((await staff.call("POST", `${B}/${beyond.id}/approve`)).body).toMatchObject([
    { errors: saying('"dev" is not authorized') },
  ]);

  const later = await submit("later.a.test", { scheduledTime: "2999-01-01T00:00:00Z" });
  expect(later.status).toBe("Scheduled");
  expect((await staff.call("POST", `${B}/${later.id}/approve`)).status).toBe(403);
});

test("of an approval, a rejection and a cancellation on two servers, one wins", async () => {
  for (const name of ["review2.a.test", "review3.a.test", "review4.a.test"]) {
    const { id } = await submit(name);
    const answers = await Promise.all([
      signedCall(second.url, staff, "POST", `${B}/${id}/approve`),
      staff.call("POST", `${B}/${id}/reject`),
      dev.call("POST", `${B}/${id}/cancel`),
    ]);
    const winners = answers.filter(({ status }) => status !== 400);
    expect(winners).toHaveLength(1);
    const { status, approvalStatus } = await finished(dev, { status: 202, body: { id } });
    expect(approvalStatus).toBe(winners[0].body.approvalStatus);
    expect(await bind.dig(name, "A")).toEqual(status === "Complete" ? ["192.0.2.1"] : []);
  }
});

test("listings page and filter, and only staff see others' batches", async () => {
  const list = async (user, query) => (await user.call("GET", `${B}?${query}`)).body;
  const made = [await run(robot, [remove("bot-2.a.test")]), await run(robot, [remove("bot-3.a.test")])];
  const first = await list(staff, "ignoreAccess=true&userName=robot&maxItems=1");
  expect(first).toMatchObject({ batchChanges: [{ id: made[1].id, totalChanges: 1 }], nextId: 1 });
  expect((await list(robot, "startFrom=1&maxItems=1")).batchChanges).toMatchObject([{ id: made[0].id }]);
  expect((await list(dev, "ignoreAccess=true&userName=robot")).batchChanges).toEqual([]);
  expect((await list(robot, "dateTimeRangeEnd=2001-01-01T00:00:00Z")).batchChanges).toEqual([]);
  expect(await list(robot, "dateTimeRangeStart=now")).toContain("must be a time");
});
