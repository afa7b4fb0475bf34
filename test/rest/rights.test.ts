import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { startPlugin } from "../pulumi/client";
import { project } from "../remote/world";
import { startBind } from "../support/bind";
import { poll } from "../support/poll";
import { startServe } from "../support/serve";

const email = "team@example.test";
let bind, serve, manifest, root, ann, eve, webber, web;

const createGroup = (user, name) => user.call("POST", "/groups", { name, email, members: [], admins: [] });
const zoneNamed = async (name) => (await root.call("GET", `/zones/name/${name}`)).body.zone;

/** Runs a command of the operator's, on the first manifest with these zones too. */
function operator(zones, ...args) {
  const text = stringify({ ...manifest, zones: { ...manifest.zones, ...zones } });
  writeFileSync(join(serve.folder, "dnsform.yaml"), text);
  return serve.command(...args);
}

beforeAll(async () => {
  const names = ["private", "shared", "orphan", "net", "squat", "other", "kept"];
  bind = await startBind({ zones: names.map((name) => `${name}.test`) });
  manifest = {
    backends: { bind: bind.backend },
    groups: { owners: { email, admins: ["ann"] } },
    zones: {
      "private.test": { adminGroup: "owners", records: { db: { A: "192.0.2.1" } } },
      "shared.test": {
        adminGroup: "owners",
        shared: true,
        records: { owned: { A: { values: "192.0.2.1", ownerGroup: "owners" } }, free: { A: "192.0.2.3" } },
      },
    },
    policy: {
      protectedNames: ["vip\\.private\\.test"],
      globalAcls: [{ groups: ["robots"], names: [".*"] }],
    },
  };
  serve = await startServe(manifest);
  expect(await operator({}, "apply", "--yes")).toMatchObject({ status: 0 });
  [root, ann, eve, webber] = [
    await serve.user("root", "--super"),
    await serve.user("ann"),
    await serve.user("eve"),
    await serve.user("webber"),
  ];
  web = (await createGroup(webber, "web")).body;
});
afterAll(() => Promise.all([serve.stop(), bind.stop()]));

describe("a name that gives rights cannot be taken", () => {
  test("a global ACL's group is reserved, and warned of while it is missing", async () => {
    for (const name of ["robots", " Robots", "ro\u200bbots"])
      expect((await createGroup(eve, name)).status).toBe(403);
    expect(serve.log()).toContain("the group robots, which does not exist");
    expect((await operator({}, "plan")).stderr).toContain("the group robots, which does not exist");

    const { body: robots } = await createGroup(root, "robots");
    expect((await root.call("PUT", `/groups/${robots.id}`, { ...robots, name: "bots" })).status).toBe(200);
    expect((await createGroup(eve, "robots")).status).toBe(403);
  });

  test("a zone's missing group, or a set's, is reserved against renaming too", async () => {
    const records = { lost: { A: { values: "192.0.2.1", ownerGroup: "gone" } } };
    const zones = { "orphan.test": { adminGroup: "ops", shared: true, records } };
    expect(await operator(zones, "apply", "--yes", "--zone", "orphan.test")).toMatchObject({ status: 0 });
    const { body: tmp } = await createGroup(eve, "tmp");
    for (const name of ["ops", " ops", "OPS", "gone"]) {
      expect((await createGroup(eve, name)).status).toBe(403);
      expect((await eve.call("PUT", `/groups/${tmp.id}`, { ...tmp, name })).status).toBe(403);
    }
    expect((await eve.call("PUT", `/groups/${tmp.id}`, { ...tmp, name: "TMP" })).status).toBe(200);
  });

  test("a group to which a manifest gives rights keeps its name", async () => {
    const [owners] = (await ann.call("GET", "/groups")).body.groups;
    const renaming = await ann.call("PUT", `/groups/${owners.id}`, { ...owners, name: "former owners" });
    expect(renaming).toEqual({
      status: 409,
      body: expect.stringContaining("while dnsform.yaml declares rights"),
    });
  });

  test("no group looks like another, by the API or by a checked run", async () => {
    expect((await createGroup(eve, "web ")).status).toBe(409);
    writeFileSync(
      join(serve.folder, "dnsform.yaml"),
      stringify({ owner: "eve", groups: { WEB: { admins: ["eve"] } } }),
    );
    expect((await serve.command("plan", "--as", "eve")).stderr).toContain("looks like the group web");
  });
});

const setNamed = async (zone, name) =>
  (await root.call("GET", `/zones/${zone.id}/recordsets?recordNameFilter=${name}`)).body.recordSets[0];
const pathOf = ({ zoneId, id }) => `/zones/${zoneId}/recordsets/${id}`;

async function finished(answer) {
  const { status, body } = await answer;
  expect({ status, body }).toMatchObject({ status: 202 });
  return poll(async () => {
    const change = (await root.call("GET", `${pathOf(body.recordSet)}/changes/${body.id}`)).body;
    return change.status !== "Pending" && change;
  });
}

test("an owner's approval hands a set only to the group that they name", async () => {
  const zone = await zoneNamed("shared.test");
  const set = await setNamed(zone, "owned");
  const send = (user, ownershipTransferStatus, requestedOwnerGroupId?) =>
    user.call("PUT", pathOf(set), {
      ...set,
      recordSetGroupChange: { ownershipTransferStatus, requestedOwnerGroupId },
    });
  await finished(send(webber, "Requested", web.id));
  await finished(send(eve, "Requested", (await createGroup(eve, "outsiders")).body.id));
  for (const named of [web.id, undefined])
    expect((await send(ann, "ManuallyApproved", named)).status).toBe(409);
  expect((await setNamed(zone, "owned")).ownerGroupName).toBe("owners");

  await finished(send(webber, "Requested", web.id));
  expect((await finished(send(ann, "ManuallyApproved", web.id))).status).toBe("Complete");
  expect((await setNamed(zone, "owned")).ownerGroupName).toBe("web");
});

test("an outsider gets one answer for a private zone's sets, whether they exist or not", async () => {
  const set = await setNamed(await zoneNamed("private.test"), "db");
  const absent = {
    ...set,
    name: "dc",
    id: Buffer.from(`${set.zoneId} A dc.private.test.`).toString("base64url"),
  };
  for (const method of ["GET", "PUT", "DELETE"]) {
    const ask = (one) =>
      eve.call(
        method,
        pathOf(one),
        method === "PUT" ? { ...one, type: "TXT", records: [{ text: "x" }] } : undefined,
      );
    const { status, body } = await ask(set);
    expect(status).toBe(403);
    expect(await ask(absent)).toEqual({ status, body: body.replace("db.", "dc.") });
  }
  const recordSetGroupChange = { ownershipTransferStatus: "Requested", requestedOwnerGroupId: web.id };
  for (const one of [set, absent])
    expect((await eve.call("PUT", pathOf(one), { ...one, recordSetGroupChange })).status).toBe(422);
  expect((await ann.call("GET", pathOf(absent))).status).toBe(404);
});

test("a rule for nobody in particular is told how to be for everyone", async () => {
  const { id } = await zoneNamed("private.test");
  expect(await ann.call("PUT", `/zones/${id}/acl/rules`, { accessLevel: "Read" })).toEqual({
    status: 400,
    body: expect.stringContaining("everyone: true"),
  });
});

const connect = (user, name, { id }, more = {}) =>
  user.call("POST", "/zones", { name, email, adminGroupId: id, backendId: "bind", ...more });

test("connectZones limits who connects what, and a server without it warns", async () => {
  expect(serve.log()).toContain("set the policy's connectZones");
  const connectZones = { groups: ["netops", "later"], names: ["net\\.test\\."] };
  const strict = await startServe({
    backends: { bind: bind.backend, other: bind.backend },
    groups: { netops: { email, admins: ["net"] }, guests: { email, admins: ["guest"] } },
    zones: { "squat.test": { backend: "bind", email, adminGroup: "guests" } },
    policy: { connectZones },
  });
  try {
    await strict.command("apply", "--yes");
    const [net, guest] = [await strict.user("net"), await strict.user("guest")];
    const groupOf = async (user) => (await user.call("GET", "/groups")).body.groups[0];
    const { zone } = (await guest.call("GET", "/zones/name/squat.test")).body;
    const answers = [
      await connect(guest, "net.test", await groupOf(guest)),
      await connect(net, "other.test", await groupOf(net)),
      await guest.call("PUT", `/zones/${zone.id}`, { ...zone, backendId: "other" }),
      await createGroup(guest, "later"),
      await guest.call("PUT", `/zones/${zone.id}`, { ...zone, email: "new@example.test" }),
      await connect(net, "net.test", await groupOf(net)),
    ];
    expect(answers.map(({ status }) => status)).toEqual([403, 403, 403, 403, 202, 202]);
    expect(answers[0].body).toContain("connectZones");
    expect(strict.log()).not.toContain("set the policy's connectZones");
  } finally {
    await strict.stop();
  }
});

test("access and history give one answer, with and without an endpoint", async () => {
  await operator({}, "plan");
  const remote = project(serve.url, ann);
  for (const [name, level] of [
    ["vip.private.test", "Read"],
    ["db.private.test", "Delete"],
  ]) {
    const question = ["access", "ann", name, "A", "--format", "json"];
    const [local, told] = [await serve.command(...question), await remote.run(...question)].map(
      ({ stdout }) => JSON.parse(stdout),
    );
    expect(local.level).toBe(level);
    expect(told).toEqual({ ...local, backend: told.backend });
  }

  const { id } = await zoneNamed("shared.test");
  await finished(
    ann.call("POST", `/zones/${id}/recordsets`, {
      name: "open",
      type: "TXT",
      ttl: 60,
      records: [{ text: "for all" }],
    }),
  );
  const history = ["history", "--zone", "shared.test", "--name", "open"];
  expect((await serve.command(...history, "--as", "eve")).stdout).toContain("for all");
  expect((await project(serve.url, eve).run(...history)).stdout).toContain("for all");

  const closed = ["history", "--zone", "private.test", "--as"];
  expect((await serve.command(...closed, "ann")).stdout).toContain("db.private.test");
  expect((await serve.command(...closed, "eve")).stdout).not.toContain("db.private.test");
});

describe("a zone that a user connected before the operator declared it", () => {
  const subjects = async (name) => (await zoneNamed(name)).acl.rules.map(({ displayName }) => displayName);
  const acl = () => ({ rules: [{ accessLevel: "Delete", userId: webber.id }] });

  test("is warned of, until manageAcl removes the user's rules, by a saved plan too", async () => {
    expect((await connect(webber, "squat.test", web, { acl: acl() })).status).toBe(202);
    const { stderr } = await operator({ "squat.test": { acl: [] } }, "plan");
    expect(stderr).toContain("squat.test. has ACL rules that no owner declares: Delete for the user webber");
    expect(stderr).toContain("no owner declares that web administers squat.test.");

    const zones = {
      "squat.test": { adminGroup: "owners", acl: [{ accessLevel: "Read", group: "web" }], manageAcl: "all" },
    };
    const saved = join(serve.folder, "plan.json");
    expect(await operator(zones, "plan", "--out", saved)).toMatchObject({
      stderr: expect.not.stringContaining("no owner"),
    });
    expect(await operator(zones, "apply", "--plan", saved)).toMatchObject({ status: 0 });
    expect(await subjects("squat.test")).toEqual(["web"]);
    expect(await operator(zones, "plan", "--detailed-exitcode")).toMatchObject({ status: 0 });
  });

  test("is the same through an endpoint, with an empty store", async () => {
    await connect(webber, "other.test", web, { acl: acl() });
    const remote = project(serve.url, webber);
    const declare = (more) => ({
      owner: "web",
      zones: { "other.test": { email, adminGroup: "web", ...more } },
    });
    expect(
      await operator({ "other.test": { acl: [{ accessLevel: "Read", group: "owners" }] } }, "apply", "--yes"),
    ).toMatchObject({ status: 0 });
    remote.write(declare({}));
    expect((await remote.run("plan")).stderr).toContain("Delete for the user webber");
    expect(await remote.apply(declare({ manageAcl: "all" }))).toMatchObject({ status: 0 });
    expect(await subjects("other.test")).toEqual(["owners"]);
    expect(await remote.run("plan", "--detailed-exitcode")).toMatchObject({ status: 0 });
  });

  test("loses them to a Zone resource, and again after a refresh", async () => {
    const config = { backends: manifest.backends, store: join(serve.folder, ".dnsform/store.db") };
    const { zone } = (await connect(webber, "net.test", web, { acl: acl() })).body;
    const plugin = await startPlugin(serve.folder, config);
    const resource = await plugin.create("Zone", "net", { name: "net.test", manageAcl: "all" });
    expect(await subjects("net.test")).toEqual([]);
    await webber.call("PUT", `/zones/${zone.id}/acl/rules`, acl().rules[0]);
    const refreshed = await plugin.read(resource);
    expect(await plugin.diff(refreshed, resource.inputs)).toEqual({ manageAcl: "UPDATE" });
    await plugin.update(refreshed, resource.inputs);
    expect(await subjects("net.test")).toEqual([]);
  });
});

describe("in a shared zone, another group's set", () => {
  const owned = { TXT: { values: "their secret", ownerGroup: "owners" } };
  function team(zones, ...args) {
    writeFileSync(
      join(serve.folder, "dnsform.yaml"),
      stringify({ ...manifest, groups: {}, owner: "team", zones }),
    );
    return serve.command(...args);
  }
  const applyAs = async (user, zones) => {
    const result = await team(zones, "apply", "--yes", "--allow-mass-delete", "--as", user);
    expect(result).toMatchObject({ status: 0 });
    return result.stdout;
  };

  test.each([
    ["ignored", { "shared.test": { ignore: [{ name: "ignored" }] } }],
    ["abandoned", {}],
  ])("keeps its group when an outsider's manifest of the same owner has %s it", async (name, zones) => {
    await applyAs("ann", { "shared.test": { records: { [name]: owned } } });
    await applyAs("eve", zones);
    expect((await setNamed(await zoneNamed("shared.test"), name)).ownerGroupName).toBe("owners");
  });

  test("is not shown by the rollback of its delete", async () => {
    await applyAs("ann", { "shared.test": { records: { erased: owned } } });
    const [batch] = /[0-9a-f-]{36}/.exec(await applyAs("ann", { "shared.test": {} }));
    const { status, stdout, stderr } = await serve.command("rollback", batch, "--yes", "--as", "eve");
    expect({ status, stderr }).toEqual({
      status: 1,
      stderr: expect.stringContaining("eve is not in owners"),
    });
    expect(stdout + stderr).not.toContain("their secret");
  });
});

test("a zone's admin cannot shed the operator's policy by abandoning the zone", async () => {
  const zones = { "kept.test": { adminGroup: "owners" } };
  const policy = { protectedNames: ["key\\..*"] };
  writeFileSync(
    join(serve.folder, "dnsform.yaml"),
    stringify({ ...manifest, groups: {}, owner: "strict", zones, policy }),
  );
  expect(await serve.command("apply", "--yes")).toMatchObject({ status: 0 });
  const path = `/zones/${(await zoneNamed("kept.test")).id}`;
  expect((await ann.call("DELETE", path)).status).toBe(403);
  expect((await root.call("DELETE", path)).status).toBe(202);
});
