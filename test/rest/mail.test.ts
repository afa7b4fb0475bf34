import { join } from "node:path";
import PostalMime from "postal-mime";
import { mailsUsers } from "../../provider/model/notify-config";
import { startBind } from "../support/bind";
import { poll } from "../support/poll";
import { startReceivers } from "../support/receivers";
import { scratch } from "../support/scratch";
import { signedCall, startServe } from "../support/serve";

const B = "/zones/batchrecordchanges";
const SECRET = "hidden words";
const add = (inputName) => ({ changeType: "Add", inputName, type: "TXT", record: { text: SECRET } });

let bind, receivers, first, second, ids, zoneId;
const users = {};

beforeAll(async () => {
  const zones = { "shared.test": "", "frozen.test": { config: "allow-transfer { any; };" } };
  [bind, receivers] = await Promise.all([startBind({ zones }), startReceivers()]);
  const shared = { adminGroup: "web", shared: true };
  const manifest = {
    backends: { bind: bind.backend },
    groups: { web: { email: "web@example.test", admins: ["mel"] }, db: { admins: ["dana", "dirk"] } },
    zones: { "shared.test": shared, "frozen.test": shared },
    policy: { reviewNames: ["review.*"] },
    signIn: { url: "https://dns.example.test" },
    notify: { email: { ...receivers.notify.email, to: undefined } },
  };
  const store = join(scratch({}), "store.db");
  first = await startServe(manifest, { store });
  expect(await first.command("apply", "--yes")).toMatchObject({ status: 0 });
  second = await startServe(manifest, { store });
  const flags = { mel: [], dana: [], dirk: [], rita: ["--support"], gone: ["--super"], lock: ["--super"] };
  for (const [name, more] of Object.entries(flags))
    users[name] = await first.user(name, "--email", `${name}@example.test`, ...more);
  await first.command("user", "lock", "lock");
  const { groups } = (await users.rita.call("GET", "/groups?ignoreAccess=true")).body;
  ids = Object.fromEntries(groups.map(({ name, id }) => [name, id]));
  zoneId = (await users.mel.call("GET", "/zones/name/shared.test.")).body.zone.id;
});
afterAll(() => Promise.all([first, second, bind, receivers].map((part) => part?.stop())));

let read = 0;
/** Each test takes every mail that it causes, so one too many fails the next. */
async function nextMail() {
  await poll(() => receivers.mails.length > read);
  const [raw, to] = [receivers.mails[read], receivers.recipients[read++].toSorted()];
  const { subject, text, headers } = await PostalMime.parse(raw);
  expect(text).not.toContain(SECRET);
  return { to, subject, text, headers: headers.map(({ key }) => key) };
}

async function send(changes, more = {}, server = first) {
  const batch = { changes, ownerGroupId: ids.web, ...more };
  const { status, body } = await signedCall(server.url, users.mel, "POST", B, batch);
  expect({ status, body }).toMatchObject({ status: 202 });
  return body.id;
}

test.each([
  [{ to: ["ops@example.test"] }, false],
  [{ to: ["ops@example.test"], users: true }, true],
  [{}, true],
  [{ users: false }, false],
])("with %j, users are mailed: %s", (email, expected) => expect(mailsUsers({ email })).toBe(expected));

test("reviewers hear of a request that waits, and its requester of the review", async () => {
  const comments = "é\r\nBcc: thief@example.test\r\n\r\nApproved by sue";
  const id = await send([add("review1.shared.test")], { comments });
  const waiting = await nextMail();
  expect(waiting).toMatchObject({
    to: ["rita@example.test"],
    subject: "[dnsform] A DNS request of mel waits for a review: é Bcc: thief@example.test Approved by sue",
  });
  expect(waiting.headers).not.toContain("bcc");
  expect(waiting.text).not.toMatch(/^Approved/m);
  expect(waiting.text).toContain(
    `Add review1.shared.test. TXT\n\nhttps://dns.example.test/ui/requests/${id}\n`,
  );
  await poll(() => first.log().includes("the server refused gone@example.test"));

  await signedCall(second.url, users.rita, "POST", `${B}/${id}/approve`, { reviewComment: "fine" });
  expect(await nextMail()).toMatchObject({
    to: ["mel@example.test"],
    text: expect.stringContaining("Your DNS request is done.\nApproved by rita: fine\n"),
  });

  const other = await send([add("review2.shared.test")]);
  await nextMail();
  await users.rita.call("POST", `${B}/${other}/reject`, { reviewComment: "no" });
  expect(await nextMail()).toMatchObject({
    to: ["mel@example.test"],
    subject: "[dnsform] Your DNS request was rejected",
    text: expect.stringContaining("Rejected by rita: no"),
  });
});

test("a requester hears of a failure, but not its cause, which may quote records", async () => {
  await send([add("a.frozen.test")]);
  expect(await nextMail()).toMatchObject({
    subject: "[dnsform] Your DNS request failed",
    text: expect.not.stringMatching(/refused/i),
  });
});

test("a set's owners hear of a request for it, and whoever asked hears the answer", async () => {
  await send([add("owned.shared.test")]);
  await nextMail();
  const { recordSets } = (await users.mel.call("GET", `/zones/${zoneId}/recordsets?recordNameFilter=owned`))
    .body;
  const path = `/zones/${zoneId}/recordsets/${recordSets[0].id}`;
  async function step(user, ownershipTransferStatus, group) {
    const { recordSet } = (await users.rita.call("GET", path)).body;
    const recordSetGroupChange = { ownershipTransferStatus, requestedOwnerGroupId: ids[group] };
    expect(await users[user].call("PUT", path, { ...recordSet, recordSetGroupChange })).toMatchObject({
      status: 202,
    });
    const { to, subject } = await nextMail();
    return [to.join(" ").replaceAll("@example.test", ""), subject.replace(" owned.shared.test. TXT", "")];
  }
  expect(await step("dirk", "Requested", "db")).toEqual(["web", "[dnsform] db asks to own"]);
  expect(await step("dana", "Cancelled", "db")).toEqual([
    "web",
    "[dnsform] The request to own was withdrawn",
  ]);
  await step("dana", "Requested", "db");
  expect(await step("mel", "ManuallyApproved", "db")).toEqual([
    "dana",
    "[dnsform] The request to own was approved",
  ]);
  // This group has no address.
  expect(await step("mel", "Requested", "web")).toEqual(["dana dirk", "[dnsform] web asks to own"]);
  expect(await step("dirk", "ManuallyRejected", "web")).toEqual([
    "mel",
    "[dnsform] The request to own was rejected",
  ]);
});

test("two servers send each mail once", async () => {
  const sent = await Promise.all(
    [1, 2, 3, 4].map((n) => send([add(`n${n}.shared.test`)], {}, n % 2 ? first : second)),
  );
  const told = [];
  while (told.length < sent.length) told.push(/Request: (.*)/.exec((await nextMail()).text)[1]);
  expect(told.toSorted()).toEqual(sent.toSorted());
});

test("a shutdown waits for mail under way", async () => {
  let release;
  receivers.gate.wait = () => new Promise((resolve) => (release = resolve));
  await send([add("review3.shared.test")], {}, second);
  await poll(() => release !== undefined);
  const before = second.log().length;
  const stopped = second.stop();
  await poll(() =>
    fetch(second.url).then(
      () => false,
      () => true,
    ),
  );
  release();
  await stopped;
  expect((await nextMail()).to).toEqual(["rita@example.test"]);
  // It has heard the mail server's last word.
  expect(second.log().slice(before)).toContain("the server refused gone@example.test");
  expect(receivers.mails).toHaveLength(read);
});

test("a dead mail server fails no change", async () => {
  await receivers.stop();
  const id = await send([add("quiet.shared.test")]);
  await poll(() => /the email could not be sent: E(SOCKET|CONN)/.test(first.log()));
  expect((await users.mel.call("GET", `${B}/${id}`)).body.status).toBe("Complete");
  expect(await bind.dig("quiet.shared.test", "TXT")).toEqual([`"${SECRET}"`]);
});
