import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { declareGroup } from "../../provider/model/governance";
import { openServer } from "../../provider/server/server";
import { openStore } from "../../provider/store/open";
import { CLI_PATH, NOT_INHERITED } from "../support/cli";
import { startFaultProxy } from "../support/fault-proxy";
import { poll } from "../support/poll";
import { scratch } from "../support/scratch";
import { checkPage } from "./browser";
import { portalWorld } from "./world";

const HOSTILE = "<img src=x onerror=alert(1)>";
const FREE = ["new", "own", "rules", "left", "settings"].map((label) => `${label}.test`);

// BIND starts after the manifest is made, so the proxy learns its port later.
const target = { port: 0 };
let proxy;
const world = portalWorld(async () => {
  proxy = await startFaultProxy(target);
  return {
    zones: Object.fromEntries(FREE.map((name) => [name, "www A 192.0.2.7"])),
    policy: { syncDelay: 0, allowedServers: [proxy.server], connectZones: { groups: ["netops", "db"] } },
  };
});
beforeAll(() => void (target.port = world.bind.port));
afterAll(() => proxy?.stop());

const ask = async (...args) => {
  const { result, reasons } = await world.post(...args);
  if (reasons) throw new Error(JSON.stringify(reasons));
  return result;
};
const refusal = async (...args) => (await world.post(...args)).reasons?.[0];
const zoneId = async (text) => (await ask("sue", "zones", { text, all: true })).items[0].id;
const groupId = async (text) => (await ask("sue", "groups", { text, all: true })).items[0].id;
const connect = async (name, more = {}) => {
  const zone = { name, email: "netops@example.test", adminGroupId: await groupId("netops"), ...more };
  return (await ask("olive", "saveZone", zone)).id;
};
const press = (page, name) => page.getByRole("button", { name, exact: true }).last().click();
const shows = (page, text) => page.getByText(text).last().waitFor();
const follow = (page, name) => page.getByRole("link", { name, exact: true }).click();

describe("in the browser", () => {
  test("an outsider finds whom to ask about a private zone, and may not connect one", async () => {
    const page = await world.visit("otto", "/zones");
    await shows(page, "You have no zones of your own");
    await follow(page, "All zones");
    await shows(page, "shared.test");
    await checkPage(page, "zones-all");
    await page.getByLabel("Search zones").fill("EXAMPLE");
    await page.getByText("shared.test").waitFor({ state: "detached" });
    await follow(page, "example.test");
    await shows(page, "is private, and no rule gives you access to it. Ask netops (netops@example.test)");
    await checkPage(page, "zone-private");
    await world.visit("otto", "/zones/connect");
    await shows(page, /because of the policy's connectZones\. Ask a member of netops or db/);
  });

  test("an owner connects a zone with its own key, sees a sync fail, and abandons it", async () => {
    const page = await world.visit("olive", "/zones/connect");
    await page.getByLabel("Zone name").fill("own.test");
    await page.getByLabel("Admin group").selectOption({ label: "netops" });
    await page.getByLabel("Email").fill("dns@example.test");
    await page.getByLabel("Where it is served").selectOption({ label: "Its own server and key" });
    await page.getByLabel("Server", { exact: true }).fill(proxy.server);
    await page.getByLabel("Key name").fill(world.bind.key.name);
    await page.getByLabel("Secret").fill(btoa("not the key"));
    await press(page, "Show the plan");
    await shows(page, "The zone cannot be read");
    await checkPage(page, "zone-connect");
    await page.getByLabel("Secret").fill(world.bind.key.secret);
    await press(page, "Show the plan");
    await shows(page, `Own server: ${proxy.server} with the key deploy`);
    await checkPage(page, "zone-connect-review");
    expect((await ask("olive", "zones", { text: "own.test", all: true })).items).toEqual([]);
    await press(page, "Connect");

    await follow(page, "Sync and drift");
    proxy.faults = { request: () => "cut" };
    await press(page, "Sync now");
    await page.getByRole("dialog").getByRole("alert").waitFor();
    await press(page, "Sync");
    await shows(page, "The last sync failed on");
    proxy.reset();
    await page.getByRole("alert").getByText(proxy.server).waitFor();
    await checkPage(page, "zone-sync-failed");

    await follow(page, "Settings");
    await shows(page, "The last sync failed, so");
    await press(page, "Abandon zone");
    await checkPage(page, "zone-abandon");
    await press(page, "Abandon");
    await page.getByRole("row", { name: /own\.test netops olive/ }).waitFor();
    await checkPage(page, "zones-abandoned");
    expect(await world.bind.dig("www.own.test", "A")).toEqual(["192.0.2.7"]);
  });

  test("a super user shares a zone and schedules its sync, and its changes show both", async () => {
    const page = await world.visit("sue", `/zones/${await connect("new.test")}/settings`);
    await press(page, "Edit settings");
    await page.getByLabel("Shared").check();
    await page.getByLabel("Sync schedule").selectOption({ label: "At other times" });
    await page.getByLabel("Cron expression").fill("30 6 * * *");
    await shows(page, "not a cron expression with seconds");
    await page.getByLabel("Cron expression").fill("0 30 6 1 1 ? 2099");
    await page.getByRole("row", { name: "1 Jan 2099, 06:30 1 Jan 2099, 06:30" }).waitFor();
    await checkPage(page, "zone-settings-edit");
    await press(page, "Show the plan");
    await shows(page, /very user will see the zone/);
    await press(page, "Save");
    await shows(page, "The settings are saved");
    await follow(page, "Zone changes");
    const change = page.getByRole("row", { name: /sue Changed/ });
    await change.waitFor();
    expect(await change.getByRole("listitem").allTextContents()).toEqual([
      "Removed: Sharing: Private",
      "Removed: Sync schedule: None",
      "Added: Sharing: Shared",
      "Added: Sync schedule: 0 30 6 1 1 ? 2099",
    ]);
    await checkPage(page, "zone-changes");
  });

  test("an owner adds, tries, edits and deletes a rule, and a member is told whom to ask", async () => {
    const id = await zoneId("example.test");
    const page = await world.visit("olive", `/zones/${id}/rules`);
    await press(page, "Add a rule");
    await page.getByLabel("For", { exact: true }).selectOption("user");
    await page.getByLabel("User name").fill("dana");
    await page.getByRole("radio", { name: /^Write/ }).check();
    await page.getByLabel("Names", { exact: true }).fill("db.*");
    await page.getByLabel("Note").fill(HOSTILE);
    await checkPage(page, "rule-add");
    await press(page, "Show the plan");
    await shows(page, "declares the zone without this rule");
    await press(page, "Save");
    await page.getByRole("cell", { name: HOSTILE }).waitFor();
    await page.getByLabel("User", { exact: true }).fill("dana");
    await page.getByLabel("At the name").fill("db1");
    await press(page, "Check access");
    await shows(
      page,
      /dana may see, create and change .* "Write for the user dana on every type matching db\.\*"/,
    );
    await checkPage(page, "rules");

    const set = { name: "db1", type: "A", ttl: 300, records: [{ address: "192.0.2.44" }] };
    await world.keys.dana.call("POST", `/zones/${id}/recordsets`, { ...set, zoneId: id });
    await poll(async () => expect(await world.bind.dig("db1.example.test", "A")).toEqual(["192.0.2.44"]));
    await press(page, "Edit the Write rule for the user dana");
    await page.getByRole("radio", { name: /^Read/ }).check();
    await press(page, "Show the plan");
    await shows(page, "Removed: Access: Write");
    await press(page, "Save");
    await shows(page, "dana may see the records, but not change them");
    await press(page, "Delete the Read rule for the user dana");
    await shows(page, "Delete this rule?");
    await press(page, "Delete");
    await page.getByRole("cell", { name: HOSTILE }).waitFor({ state: "detached" });
    expect((await world.keys.dana.call("GET", `/zones/${id}`)).status).toBe(403);

    const member = await world.visit("mel", `/zones/${id}/settings`);
    await shows(member, "The manifest dnsform.yaml declares the zone's address");
    await checkPage(member, "zone-settings");
    await member.getByRole("button", { name: "Edit settings" }).press("Enter");
    await shows(member, "Only the zone's admin group may do this, and you are not in it. Ask netops");
  });

  test("drift shows from watch, from the live check and, after a sync, against what was applied", async () => {
    const id = await zoneId("example.test");
    const edits = ["update delete api.example.test A", "update add api.example.test 60 A 192.0.2.99"];
    await world.bind.nsupdate("example.test", ...edits, "update add www2.example.test 60 A 192.0.2.98");
    const flags = ["watch", "-f", join(world.serve.folder, "dnsform.yaml"), "--zone", "example.test"];
    const watch = spawn(process.execPath, [CLI_PATH, ...flags], {
      env: { ...process.env, ...NOT_INHERITED },
    });
    const closed = once(watch, "close");
    await poll(async () => (await ask("olive", "zoneHealth", { zoneId: id })).watches.length > 0).finally(
      () => watch.kill(),
    );
    await closed;
    const compared = async (user) =>
      (await ask(user, "compareZone", { zoneId: id })).changes.map(({ name }) => name);
    expect(await compared("mel")).toEqual(["www2.example.test."]);
    expect(await compared("rita")).toEqual(["api.example.test.", "www2.example.test."]);

    const page = await world.visit("olive", `/zones/${id}/rules`);
    await follow(page, "See why");
    await shows(page, "Drift in 1 record set");
    await press(page, "Check live DNS");
    await shows(page, "2 record sets changed outside dnsform");
    await checkPage(page, "zone-live-check");
    await press(page, "Close");
    await press(page, "Sync now");
    await shows(page, "2 record sets changed outside dnsform");
    await press(page, "Sync");
    await page
      .getByRole("row", { name: /api\.example\.test A the manifest dnsform\.yaml Removed: 192\.0\.2\.10/ })
      .waitFor();
    await checkPage(page, "zone-drift");
    expect(await compared("olive")).toEqual([]);
    expect(await world.bind.dig("api.example.test", "A")).toEqual(["192.0.2.99"]);
  });

  test("a group is created and given a member by keyboard alone, who then leaves", async () => {
    const page = await world.visit("otto", "/groups");
    const { keyboard } = page;
    const hit = async (name) => {
      const button = page.getByRole("button", { name, exact: true }).last();
      await button.waitFor();
      for (let tabs = 0; !(await button.evaluate((node) => node.matches(":focus"))); tabs++) {
        expect(tabs).toBeLessThan(30);
        await keyboard.press("Tab");
      }
      await keyboard.press("Enter");
    };
    await shows(page, "You are in no group");
    await hit("New group");
    for (const text of ["lab", "lab@example.test", HOSTILE]) {
      await keyboard.insertText(text);
      await keyboard.press("Tab");
    }
    await checkPage(page, "group-new");
    await hit("Show the plan");
    await hit("Create");
    await hit("Add a member");
    await keyboard.type("mel\n");
    await shows(page, "Member: mel");
    await hit("Add");
    await page.getByRole("row", { name: /otto Added: Member: mel/ }).waitFor();
    await page.getByText(HOSTILE, { exact: true }).waitFor();
    await checkPage(page, "group");
    await hit("Make manager: mel");
    await hit("Save");
    await page.getByRole("row", { name: /^mel Manager/ }).waitFor();

    const member = await world.visit("mel", "/groups");
    await shows(member, "lab@example.test");
    await checkPage(member, "groups");
    await follow(member, "lab");
    await press(member, "Leave group");
    await shows(member, "Only a manager can add you again");
    await press(member, "Leave");
    await shows(member, "Only a group's members see its history");

    await hit("Make member: otto");
    await shows(page, "A group needs a manager");
    await hit("Close");
    await hit("Delete group");
    await checkPage(page, "group-delete");
    await hit("Delete");
    await shows(page, "You are in no group");
  });
});

describe("zones", () => {
  test("an outsider learns only a private zone's name and admins, and the signed API not even that", async () => {
    const id = await zoneId("example.test");
    const admins = { groupId: await groupId("netops"), group: "netops", email: "netops@example.test" };
    expect((await ask("otto", "zones", { text: "ex*test", all: true })).items).toEqual([
      { id, name: "example.test.", shared: false, admins, standing: "none" },
    ]);
    const reads = [
      "zoneSetup",
      "rules",
      "zoneChanges",
      "zoneHealth",
      "failedRecordChanges",
      "strayedSets",
      "compareZone",
    ];
    const writes = ["previewZone", "saveZone", "previewRule", "saveRule", "syncZone", "abandonZone"];
    for (const name of [...reads, ...writes, "access"])
      expect([
        name,
        await world.post("otto", name, {
          zoneId: id,
          userName: "mel",
          ...(name === "access" && { name: "www", type: "A" }),
        }),
      ]).toMatchObject([name, { status: 403, reasons: [{ ask: admins }] }]);
    for (const name of [...writes, "zoneChanges"])
      expect((await world.post("mel", name, { zoneId: id })).status).toBe(403);
    const { body } = await world.keys.otto.call("GET", "/zones?ignoreAccess=true");
    expect(body.zones.map(({ name }) => name)).not.toContain("example.test.");
    expect((await ask("otto", "abandonedZones", { text: "" })).items).toEqual([]);
  });

  test("one's own zones are those with rights, whatever one's role, and are found by admin group", async () => {
    const names = async (user, text) =>
      (await ask(user, "zones", { text, all: false })).items.map(({ name }) => name);
    expect(await names("mel", "netops")).toEqual(["example.test."]);
    expect(await names("mel", "db")).toEqual([]);
    expect(await names("rita", "")).toEqual([]);
  });

  test("changing one setting keeps the others, the rules and the key", async () => {
    const { name: keyName, secret: key, algorithm } = world.bind.key;
    const route = { connection: { name: keyName, keyName, key, algorithm, primaryServer: proxy.server } };
    const id = await connect("settings.test", { route });
    await ask("olive", "saveRule", { zoneId: id, add: { accessLevel: "Read", userName: "dana" } });
    await ask("sue", "saveZone", { zoneId: id, schedule: "0 0 3 ? * * 2099" });
    await ask("olive", "saveZone", { zoneId: id, email: "other@example.test" });
    const setup = await ask("dana", "zoneSetup", { zoneId: id });
    expect(setup).toMatchObject({ email: "other@example.test", schedule: "0 0 3 ? * * 2099" });
    expect(
      JSON.stringify([setup, await ask("olive", "zoneChanges", { zoneId: id }), world.serve.log()]),
    ).not.toContain(key);
    expect(await ask("olive", "syncZone", { zoneId: id })).toEqual({ failed: false });
  });

  test("failed changes and syncs are told with their causes", async () => {
    const id = await zoneId("settings.test");
    await world.bind.nsupdate("settings.test", "update add lost.settings.test 60 CNAME www.settings.test");
    const record = { zoneId: id, name: "lost", type: "A", ttl: 300, records: [{ address: "192.0.2.5" }] };
    await world.keys.olive.call("POST", `/zones/${id}/recordsets`, record);
    await poll(async () =>
      expect(await ask("olive", "failedRecordChanges", { zoneId: id })).toMatchObject([
        { name: "lost.settings.test.", userName: "olive", cause: expect.stringContaining("Sync this zone") },
      ]),
    );

    // The cause names the server, and is for the admins.
    proxy.faults = { request: () => "cut" };
    await ask("olive", "syncZone", { zoneId: id });
    expect((await refusal("dana", "compareZone", { zoneId: id })).message).toBe(
      "the zone could not be read from its server",
    );
    proxy.reset();
    const failure = async (user) => (await ask(user, "zoneHealth", { zoneId: id })).failedSync;
    expect(await failure("dana")).toEqual({ time: expect.any(String), isMended: false });
    await ask("olive", "syncZone", { zoneId: id });
    expect(await failure("olive")).toMatchObject({
      cause: expect.stringContaining(proxy.server),
      isMended: true,
    });
  });

  test.each([
    [{ shared: true }, "only support and super users decide whether a zone is shared"],
    [{ schedule: "0 0 3 ? * *" }, "only support and super users set a sync schedule"],
    [{ email: "nobody" }, "the email address must look like team@example.com"],
    [{ adminGroupId: "gone" }, "the zone needs an admin group"],
    [{ route: { backendId: "other" } }, "there is no backend named other"],
  ])("the setting %j is refused in plain words", async (change, message) => {
    expect(
      await refusal("olive", "previewZone", { zoneId: await zoneId("example.test"), ...change }),
    ).toMatchObject({ message });
  });

  test("a declared set strays when it is deleted or its apply is rolled back, and settles at the next apply", async () => {
    const id = await zoneId("example.test");
    const strayed = async (user = "olive") => (await ask(user, "strayedSets", { zoneId: id })).changes;
    const apply = async () =>
      expect(await world.serve.command("apply", "--yes")).toMatchObject({ status: 0 });
    await apply();
    expect(await strayed()).toEqual([]);
    expect((await ask("olive", "zoneHealth", { zoneId: id })).watches).toMatchObject([
      { drifted: 1, isMended: true },
    ]);
    await world.bind.nsupdate("example.test", "update delete api.example.test A");
    await ask("olive", "syncZone", { zoneId: id });
    const deleted = [{ name: "api.example.test.", before: { values: ["192.0.2.10"] }, after: null }];
    expect(await strayed()).toMatchObject(deleted);
    expect(await strayed("mel")).toEqual([]);
    await apply();
    expect(await strayed()).toEqual([]);
    const history = await world.serve.command("history", "--limit", "1");
    const [batch] = /\b[\da-f]{8}\b/.exec(history.stdout);
    expect(await world.serve.command("rollback", batch, "--yes")).toMatchObject({ status: 0 });
    expect(await strayed()).toMatchObject(deleted);
  });
});

describe("rules", () => {
  let id;
  beforeAll(async () => void (id = await connect("rules.test")));
  const rules = async () => ask("olive", "rules", { zoneId: id });
  const codes = async (change) =>
    (await ask("olive", "previewRule", { zoneId: id, ...change })).warnings.map(({ code }) => code);

  test("an edit is one step, is refused once stale, and tells of overlaps", async () => {
    const add = (accessLevel) => ({ accessLevel, everyone: true, recordTypes: ["a"] });
    expect(await codes({ add: add("Read") })).toEqual(["Everyone"]);
    await ask("olive", "saveRule", { zoneId: id, add: add("Read") });
    const [{ rule: read }] = await rules();
    await ask("olive", "saveRule", { zoneId: id, remove: read, add: add("Write") });
    const [{ before, after }] = (await ask("olive", "zoneChanges", { zoneId: id })).items;
    expect([before.rules, after.rules]).toEqual([[read], [{ ...read, accessLevel: "Write" }]]);
    expect(
      (await world.post("olive", "saveRule", { zoneId: id, remove: read, add: add("Delete") })).status,
    ).toBe(409);

    expect(await codes({ add: add("NoAccess") })).toEqual(["Overridden"]);
    await ask("olive", "saveRule", { zoneId: id, add: add("NoAccess") });
    const [loser, winner] = await rules();
    expect([loser.isOverridden, winner.isOverridden]).toEqual([true, false]);
    expect(await codes({ remove: winner.rule })).toEqual(["Uncovered"]);
  });

  test("a manifest's rule says that it will come back", async () => {
    const zone = { zoneId: await zoneId("example.test") };
    const [{ rule, declared }] = await ask("olive", "rules", zone);
    expect(declared.message).toMatch(/^the manifest dnsform.yaml declares this rule/);
    expect(await codes({ ...zone, remove: rule })).toEqual(["Declared"]);
  });

  test.each([
    [{ userName: "nobody" }, /no user named nobody/],
    [{}, /must have a group or user/],
    [{ userName: "mel", groupId: "web" }, /must have a group or user/],
    [{ everyone: true, recordMask: "(" }, /not a regular expression/],
    [{ everyone: true, recordMask: "www", recordTypes: ["PTR"] }, /not an address range/],
    [{ everyone: true, recordTypes: ["AAA"] }, /AAA/],
  ])("the rule %j is refused", async (add, message) => {
    expect(
      (await refusal("olive", "saveRule", { zoneId: id, add: { accessLevel: "Read", ...add } })).message,
    ).toMatch(message);
  });

  test.each([
    ["example.test", "www", "A", "www.example.test.", "Write"],
    ["example.test", "WWW.example.test", "a", "www.example.test.", "Write"],
    ["example.test", "@", "MX", "example.test.", "NoAccess"],
    ["in-addr", "192.0.2.9", "PTR", "9.2.0.192.in-addr.arpa.", "Delete"],
  ])("access in %s is told for %s %s", async (zone, typed, type, name, level) => {
    const question = { zoneId: await zoneId(zone), userName: "mel", name: typed, type };
    expect(await ask("olive", "access", question)).toMatchObject({ name, level });
  });
});

describe("groups", () => {
  let id;
  const as = (userName, as) => ({ groupId: id, people: [{ userName, as }] });
  const members = async () =>
    (await ask("otto", "group", { groupId: id })).members.map(({ userName }) => userName);
  beforeAll(async () => {
    const people = ["mel", "otto"].map((userName) => ({ userName, as: "member" }));
    ({ id } = await ask("dana", "saveGroup", { name: "contractors", email: "c@example.test", people }));
  });

  test("a member may change nothing, under cover of leaving or otherwise", async () => {
    const leaving = as("mel", "none");
    const withOtto = { ...leaving, people: [...leaving.people, { userName: "otto", as: "none" }] };
    for (const change of [as("mel", "admin"), as("otto", "none"), withOtto, { ...leaving, name: "mine" }])
      expect(await refusal("mel", "saveGroup", change)).toMatchObject({
        message: "only the group's managers may change it: dana",
        ask: { email: "c@example.test" },
      });
    expect(await members()).toEqual(["dana", "mel", "otto"]);
  });

  test("a group keeps a manager, a name of its own, and only users who exist", async () => {
    for (const [change, message] of [
      [as("dana", "none"), /only manager/],
      [as("dana", "member"), /needs a manager/],
      [as("nobody", "member"), /no user named nobody/],
      [{ groupId: id, name: "NetOps" }, /already a group named netops/],
      [{ groupId: id, name: " " }, /no name/],
      [{ groupId: await groupId("web"), name: "www" }, /only the group's managers/],
    ])
      expect((await refusal("dana", "saveGroup", change)).message).toMatch(message);
  });

  test("nobody leaves a group to escape a rule that limits it", async () => {
    const zone = { zoneId: await connect("left.test") };
    await ask("olive", "saveRule", { ...zone, add: { accessLevel: "Read", groupId: id } });
    await ask("otto", "saveGroup", as("otto", "none"));
    expect((await ask("otto", "group", { groupId: id })).zones).toEqual([]);
    await ask("olive", "saveRule", { ...zone, add: { accessLevel: "Write", everyone: true } });
    expect((await refusal("mel", "saveGroup", as("mel", "none"))).message).toMatch(
      /only a manager may take you out/,
    );
    expect(await members()).toEqual(["dana", "mel"]);
  });

  test("a group tells what uses it, who declares it, and who is locked", async () => {
    await ask("dana", "saveGroup", as("otto", "member"));
    await world.serve.command("user", "lock", "otto");
    expect((await ask("dana", "group", { groupId: id })).members.at(-1)).toMatchObject({
      userName: "otto",
      account: { locked: true },
    });
    expect(await ask("dana", "userChoices", { text: "O" })).toEqual([{ userName: "olive", fullName: "" }]);

    const web = { groupId: await groupId("web") };
    const { declared, denials, zones } = await ask("mel", "group", web);
    expect(declared.message).toMatch(/^the manifest dnsform\.yaml declares this group/);
    expect(zones).toMatchObject([{ name: "example.test.", administers: false }]);
    expect(denials.delete.message).toBe("the group is still in use: it has access rules in example.test");
    expect(await refusal("mel", "deleteGroup", web)).toEqual(denials.delete);
  });
});

test("pages lose nothing, among the views of one name or between a change and the one before", async () => {
  const location = join(scratch(), "store.db");
  const store = await openStore(location);
  await store.transaction(async (writer) => {
    for (const name of ["B", "a", "c"])
      await writer.putGroup({ group: declareGroup(name, { admins: ["sue"] }), owner: "" });
    for (const id of ["1", "2", "3"]) {
      const zone = { name: "split.test.", backend: `view${id}` };
      await writer.putZone({ id, zone, location: { address: "" }, owner: null, declaredBy: [] });
    }
  });
  await store.close();
  const server = await openServer({ store: location, backends: new Map(), policy: {}, log() {} });
  const all = async (read, startFrom) => {
    const { items, nextId } = await read({ text: "", all: true, startFrom, maxItems: 1 });
    return nextId ? [...items, ...(await all(read, nextId))] : items;
  };
  try {
    const act = await server.as({ id: "sue", userName: "sue", role: "super" });
    expect((await all(act.findZones)).map(({ view }) => view)).toEqual(["view1", "view2", "view3"]);
    expect((await all(act.findGroups)).map(({ name }) => name)).toEqual(["a", "B", "c"]);
    for (const type of ["A", "MX"])
      await act.reviseRules("1", { add: { accessLevel: "Read", everyone: true, recordTypes: [type] } });
    const changes = await all((page) => act.getZoneHistory("1", page));
    expect(changes.map(({ before, after }) => [before?.rules.length, after.rules.length])).toEqual([
      [1, 2],
      [undefined, 1],
    ]);
  } finally {
    await server.close();
  }
});
