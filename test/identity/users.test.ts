import { userInfo } from "node:os";
import { join } from "node:path";
import { stringify } from "yaml";
import { digestOf } from "../../provider/project/digest";
import { loadManifest } from "../../provider/project/load";
import { sameManifest } from "../../provider/project/same-manifest";
import { cli } from "../support/cli";
import { scratch } from "../support/scratch";
import { serverWith } from "./in-process";

const manifestWith = (signIn) => join(scratch({ "dnsform.yaml": stringify({ signIn }) }), "dnsform.yaml");

async function setUp(signIn?) {
  const world = await serverWith(undefined);
  const file = signIn ? manifestWith(signIn) : join(scratch(), "dnsform.yaml");
  const user = (...args) => cli(["user", ...args, "-f", file, "--store", world.store]);
  const named = async (name) =>
    (await world.accounts((all) => all.list())).find(({ userName }) => userName === name);
  return { ...world, user, named, as: async (name) => world.server.as(await named(name)) };
}

afterEach(() => jest.restoreAllMocks());

describe("user login", () => {
  const tokenIn = ({ stdout }) => /#(\S+)/.exec(stdout)[1];

  test("makes the first user of a store a super user, and no other", async () => {
    const { user, server } = await setUp();
    const first = await user("login", "me");
    expect(first.stdout).toMatch(/its first, a super user.*\n.*\nhttp:\/\/127.0.0.1:9000\/ui\/sign-in#/);
    const session = await server.sessions.redeem(tokenIn(first));
    expect(await server.sessions.userOf(session.reveal())).toMatchObject({ userName: "me", role: "super" });
    expect(await user("login", "typo")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("dnsform user create"),
    });
  });

  test("links to --url, or else to signIn.url, or else to where a server last listened", async () => {
    const [plain, configured] = [await setUp(), await setUp({ url: "https://dns.example.test/" })];
    for (const { server } of [plain, configured]) await server.listensAt("http://0.0.0.0:8053");
    expect((await plain.user("login", "me")).stdout).toContain("\nhttp://127.0.0.1:8053/ui/sign-in#");
    expect((await configured.user("login", "me")).stdout).toContain("\nhttps://dns.example.test/ui/sign-in#");
    expect((await configured.user("login", "me", "--url", "http://localhost:1")).stdout).toContain(
      "\nhttp://localhost:1/ui/",
    );
    expect((await plain.user("login", "me", "--url", "dns.example.test")).stderr).toContain(
      "is not the address of a server",
    );
  });

  test("a link works once, and links and sessions expire", async () => {
    const {
      user,
      server: { sessions },
    } = await setUp();
    const [used, late] = [tokenIn(await user("login", "me")), tokenIn(await user("login", "me"))];
    expect(await sessions.userOf(used)).toBeUndefined();
    const session = (await sessions.redeem(used)).reveal();
    await expect(sessions.redeem(used)).rejects.toThrow("has been used");
    const [now, clock] = [Date.now(), jest.spyOn(Date, "now")];
    clock.mockReturnValue(now + 15 * 60_000);
    await expect(sessions.redeem(late)).rejects.toThrow("has expired");
    expect(await sessions.userOf(session)).toBeDefined();
    clock.mockReturnValue(now + 12 * 3_600_000);
    expect(await sessions.userOf(session)).toBeUndefined();
  });
});

test("user set changes what it is given, and nothing else", async () => {
  const { user, named } = await setUp();
  await user("create", "jane", "--invite");
  const before = await named("jane");
  await user("set", "jane", "--role", "support", "--email", "jane@example.test");
  expect(await named("jane")).toEqual({
    ...before,
    invited: true,
    role: "support",
    email: "jane@example.test",
  });
  for (const flags of [[], ["--email", "a@b\nBcc: c@d"], ["--role", "root"]])
    expect((await user("set", "jane", ...flags)).status).toBe(1);
  await user("set", "jane", "--role", "none", "--email", "none", "--no-invite");
  expect(await named("jane")).toEqual({ ...before, invited: undefined });
});

test("every door's changes to a user are logged, without secrets, and only staff read them", async () => {
  const { user, as, named } = await setUp();
  await user("create", "sue", "--super");
  const imported = [{ userName: "bob", accessKey: "key", secretKey: "imported-secret" }];
  await user("import", join(scratch({ "users.yaml": stringify(imported) }), "users.yaml"), "--invite");
  for (const command of ["rotate", "login", "lock", "lock", "unlock"]) await user(command, "bob");
  const [sue, bob] = [await as("sue"), await as("bob")];
  const { secretKey } = await bob.rotateOwnKeys();
  await sue.lockUser("bob", true);
  await sue.administerUser((await named("bob")).id, { role: "support" });

  const { items } = await sue.listUserChanges("bob", { maxItems: 50 });
  const operator = userInfo().username;
  expect(items.reverse().map(({ event, by, after }) => [event, by.name, after.locked])).toEqual([
    ["create", operator, false],
    ["keys", operator, false],
    ["link", operator, false],
    ["update", operator, true],
    ["update", operator, false],
    ["keys", "bob", false],
    ["update", "sue", true],
    ["update", "sue", true],
  ]);
  expect(items[0].after.invited).toBe(true);
  expect(JSON.stringify(items)).not.toMatch(new RegExp(`imported-secret|${secretKey.reveal()}`));
  const paging = { maxItems: 1 };
  for (const read of [
    () => bob.listUserChanges(undefined, paging),
    () => bob.listUsers(paging),
    () => bob.readQueue(1),
    bob.lastDirectorySync,
  ])
    await expect(read()).rejects.toThrow("Not authorized");
});

test("new keys do not undo a lock that came meanwhile", async () => {
  const { user, as, locked } = await setUp();
  await user("create", "bob");
  const bob = await as("bob");
  await user("lock", "bob");
  await bob.rotateOwnKeys();
  expect(await locked()).toEqual(["bob"]);
});

test("a super user is always left, and only super users change users", async () => {
  const { accounts, as } = await setUp();
  const roles = { sam: "super", sue: "super", rita: "support" };
  await accounts((all) => all.create(Object.entries(roles).map(([userName, role]) => ({ userName, role }))));
  const [sam, sue, rita] = [await as("sam"), await as("sue"), await as("rita")];
  for (const edit of [{ locked: true }, { role: undefined }]) {
    await expect(sue.administerUser("sue", edit)).rejects.toThrow("You cannot lock yourself");
    await expect(rita.administerUser("sue", edit)).rejects.toThrow("Only a super user");
  }
  await expect(rita.administerUser("sue", { invited: true })).rejects.toThrow("Only a super user");
  await sue.administerUser("sue", { invited: true });
  await Promise.allSettled([
    sam.administerUser("sue", { locked: true }),
    sue.administerUser("sam", { role: undefined }),
  ]);
  const users = await accounts((all) => all.list());
  expect(users.filter(({ role, locked }) => role === "super" && !locked)).toHaveLength(1);
});

test("users are listed by name, a page at a time", async () => {
  const { accounts, as } = await setUp();
  await accounts((all) =>
    all.create([
      { userName: "c", role: "support" },
      { userName: "a", locked: true },
      { userName: "b", lastName: "Ng" },
    ]),
  );
  const { listUsers } = await as("c");
  const names = async (query) =>
    (await listUsers({ maxItems: 2, ...query })).items.map(({ user }) => user.userName).join();
  expect((await listUsers({ maxItems: 2 })).nextId).toBe("b");
  const queries = [{}, { after: "b" }, { search: "NG" }, { only: "staff" }, { only: "locked" }];
  expect(await Promise.all(queries.map(names))).toEqual(["a,b", "c", "b", "c", "a"]);
});

describe("signIn in the manifest", () => {
  const ldap = { url: "ldaps://ldap.example.test", baseDn: "dc=example" };
  const oidc = { issuer: "https://id.example.test", clientId: "dnsform" };
  const url = "https://dns.example.test";

  test("is no part of a saved plan's digest, and needs no secret to be read", () => {
    const signIn = { url, oidc, ldap: { ...ldap, bindDn: "cn=x", password: { env: "NOT_SET" } } };
    const [without, one, same] = [undefined, signIn, signIn].map((given) =>
      loadManifest(manifestWith(given)),
    );
    expect(digestOf(one)).toBe(digestOf(without));
    expect([
      sameManifest(one, { ...one, signIn: same.signIn }),
      sameManifest(one, { ...one, signIn: undefined }),
    ]).toEqual([true, false]);
  });

  test.each([
    [{ url: `${url}/dns` }, "a URL without a path"],
    [{ oidc }, "add the url"],
    [{ url, oidc: { ...oidc, issuer: "http://id.example.test" } }, "http:// is for loopback alone"],
    [{ ldap: { ...ldap, url: "ldap.example.test" } }, "such as ldaps://"],
    [{ ldap: { ...ldap, url: "ldaps://me:hunter2@ldap.example.test" } }, "such as ldaps://"],
    [{ ldap: { ...ldap, bindDn: "cn=x" } }, "both bindDn and password"],
    [{ ldap: { ...ldap, startTls: true } }, "leave out startTls"],
    [{ ldap: { ...ldap, syncEvery: "0" } }, "such as 15m, or never"],
    [{ ldap: { ...ldap, attributes: { id: "a)(b" } } }, "an attribute's name"],
  ])("%j is refused", async (signIn, fix) => {
    const { status, stderr } = await cli(["validate", "-f", manifestWith(signIn)]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/dnsform.yaml:\d+/)]);
    expect(stderr).toContain(fix);
    expect(stderr).not.toContain("hunter2");
  });
});
