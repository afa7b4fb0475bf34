import { once } from "node:events";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { lastSync, syncIfDue } from "../../provider/server/identity/directory-sync";
import { withLdapConnection } from "../../provider/server/identity/ldap-connection";
import { openStore } from "../../provider/store/open";
import { makeAuthority } from "../support/certificates";
import { poll } from "../support/poll";
import { freePort, LOOPBACK } from "../support/ports";
import { scratch } from "../support/scratch";
import { startSlapd } from "../support/slapd";
import { serverWith } from "./in-process";

const WRONG = "The name or the password is wrong";
const TOO_MANY = /too many wrong passwords; Try again in 5 minutes/;
const UNAVAILABLE = /cannot be used just now/;

let slapd, unit;
beforeAll(async () => (slapd = await startSlapd()));
beforeEach(async () => {
  unit = await slapd.newUnit();
  await unit.add("jane", { givenName: "Jane", mail: "jane@example.test" });
});
afterEach(() => jest.restoreAllMocks());
afterAll(() => slapd.stop());

const open = (more = {}, store?) => serverWith({ ...unit.settings, ...more }, store);

describe("the password", () => {
  test("makes an account at the first sign-in, under one name however it is typed", async () => {
    await unit.add("Bob.Ray", { mail: "bob@example.test\r\nBcc: eve@example.test" });
    const { signIn } = await open();
    const jane = await signIn("jane");
    expect(jane).toMatchObject({ userName: "jane", firstName: "Jane", email: "jane@example.test" });
    expect(jane.role).toBeUndefined();
    expect(await signIn(" JANE ", "jane-secret")).toEqual(jane);
    const bob = await signIn("Bob.Ray");
    expect([bob.userName, bob.email]).toEqual(["bob.ray", undefined]);
  });

  test("must be right, and an empty one is never sent", async () => {
    const { attempt, accounts, log } = await open();
    const from = slapd.log().length;
    for (const password of ["", "\0"]) await expect(attempt("jane", password)).rejects.toThrow(WRONG);
    await expect(attempt("jane", "not-hers")).rejects.toThrow(WRONG);
    await expect(attempt("nobody")).rejects.toThrow(WRONG);
    await poll(() => slapd.log().includes("uid=nobody"));
    expect(
      slapd
        .log()
        .slice(from)
        .match(/BIND dn="cn=6a616e65/g),
    ).toHaveLength(1);
    expect(await accounts((all) => all.list())).toEqual([]);
    expect(log()).not.toMatch(/not-hers|secret/);
  });

  test("a name is text, never a filter", async () => {
    await unit.add("a(b)*");
    const { attempt, signIn } = await open();
    for (const name of ["*", "j*", "jane)(uid=*", "\\6aane", "jane\0x"])
      await expect(attempt(name, "jane-secret")).rejects.toThrow(WRONG);
    expect((await signIn("a(b)*")).userName).toBe("a(b)*");
  });

  test("the filter and the attributes are settings, in any case", async () => {
    await unit.add("bob", { title: "dns", displayName: "Bobby", mail: "b@example.test" });
    const { attempt, signIn } = await open({
      filter: "(title=dns)",
      attributes: { userName: "MAIL", id: "entryuuid", firstName: "displayname" },
    });
    await expect(attempt("jane@example.test", "jane-secret")).rejects.toThrow(WRONG);
    expect(await signIn("b@example.test", "bob-secret")).toMatchObject({
      userName: "b@example.test",
      firstName: "Bobby",
    });
  });

  test("a name that two entries have signs nobody in", async () => {
    await unit.add("twin", { uid: "jane", userPassword: "jane-secret" });
    const { attempt, log } = await open();
    await expect(attempt("jane")).rejects.toThrow(UNAVAILABLE);
    expect(log()).toMatch(/both cn=.* have that uid/);
  });

  test.each([
    [{ filter: "(uid=x" }, /signIn.ldap.filter is not valid/],
    [{ password: { env: "NOT_SET_FOR_LDAP" } }, /NOT_SET_FOR_LDAP is not set/],
    [{ password: { file: join(scratch({ empty: "\n" }), "empty") } }, /password is empty/],
    [{ ca: __filename }, /holds no certificate/],
  ])("a server with bad settings does not start: %#", (settings, message) =>
    expect(open(settings)).rejects.toThrow(message),
  );
});

describe("TLS", () => {
  test.each(["ldaps", "StartTLS"])("%s trusts the given authority alone, for its host alone", async (way) => {
    const url = way === "ldaps" ? slapd.secureUrl : unit.settings.url;
    const from = slapd.log().length;
    expect((await (await open({ url, ca: slapd.ca })).signIn("jane")).userName).toBe("jane");
    await poll(() => expect(slapd.log().slice(from)).toMatch(/BIND dn="cn=6a616e65.* ssf=[1-9]/));
    for (const [settings, cause] of [
      [{ url, ca: makeAuthority("other").ca }, /unable to verify/],
      [{ url: url.replace(LOOPBACK, "localhost"), ca: slapd.ca }, /does not match/],
    ]) {
      const { attempt, log } = await open(settings);
      await expect(attempt("jane")).rejects.toThrow(UNAVAILABLE);
      expect(log()).toMatch(cause);
    }
  });

  test("a lost connection is not replaced by one that is neither bound nor encrypted", async () => {
    const sockets = [];
    const relay = createServer((socket) => {
      const onward = connect(slapd.port, LOOPBACK);
      sockets.push(socket.on("close", () => onward.destroy()));
      socket.pipe(onward).pipe(socket);
    });
    await once(relay.listen(0, LOOPBACK), "listening");
    const work = withLdapConnection({ url: `ldap://${LOOPBACK}:${relay.address().port}` }, async (client) => {
      await client.bind(unit.settings.bindDn, unit.settings.password);
      sockets[0].destroy();
      await poll(() => !client.isConnected);
      return client.search(unit.settings.baseDn);
    });
    await expect(work.finally(() => relay.close())).rejects.toThrow("the connection was lost");
    expect(sockets).toHaveLength(1);
  });
});

describe("who gets which account", () => {
  test("a person keeps theirs under a new name, even a super user's", async () => {
    const { signIn, accounts } = await open();
    await accounts((all) => all.create([{ userName: "sue", role: "super" }]));
    const before = await signIn("jane");
    await unit.set("jane", "uid", "sue");
    await unit.set("jane", "mail", "new@example.test");
    expect(await signIn("sue", "jane-secret")).toEqual({ ...before, email: "new@example.test" });
  });

  test("a newcomer does not get that of whoever had the name, unless invited", async () => {
    const { signIn, attempt, accounts, server } = await open();
    const { session } = await attempt("jane");
    const { id } = await server.sessions.userOf(session.reveal());
    await unit.remove("jane");
    await unit.add("jane");
    await expect(attempt("jane")).rejects.toThrow("already an account named jane");
    await accounts((all) => all.edit("jane", { invited: true }));
    expect(await signIn("jane")).toMatchObject({ id });
    expect(await server.sessions.userOf(session.reveal())).toBeUndefined();

    await unit.remove("jane");
    await unit.add("jane");
    await expect(attempt("jane")).rejects.toThrow("already an account named jane");
  });

  test("a name opens no account that an operator made, in any spelling, until it is invited", async () => {
    const { signIn, attempt, accounts } = await open();
    const made = [
      { userName: "Jane", role: "super" },
      { userName: "web-ci" },
      { userName: "kim", invited: true },
      { userName: "other", id: "ida" },
    ];
    await accounts((all) => all.create(made));
    for (const name of ["web-ci", "\u212Aim", "ida"]) await unit.add(name);
    for (const name of ["jane", "web-ci", "\u212Aim"])
      await expect(attempt(name)).rejects.toThrow("already an account");
    await expect(attempt("ida")).rejects.toThrow("has the id or access key of other");
    await accounts((all) => all.edit("Jane", { invited: true }));
    expect(await signIn("jane")).toMatchObject({ userName: "Jane", role: "super" });
  });

  test("a locked user stays locked, and only the right password tells so", async () => {
    const { attempt, accounts, locked } = await open();
    await attempt("jane");
    await unit.add("bob");
    await accounts(async (all) => {
      await all.edit("jane", { locked: true });
      await all.create([{ userName: "bob", locked: true, invited: true }]);
    });
    await expect(attempt("jane", "guess")).rejects.toThrow(WRONG);
    for (const name of ["jane", "bob"]) await expect(attempt(name)).rejects.toThrow("Your account is locked");
    expect(await locked()).toEqual(["bob", "jane"]);
  });
});

describe("attempts", () => {
  const outcomes = async (count, attempt) =>
    (await Promise.allSettled(Array.from({ length: count }, (_, index) => attempt(index)))).map(
      ({ reason }) => reason?.message,
    );
  const wrongOnes = async (...args) =>
    (await outcomes(...args)).filter((message) => message === WRONG).length;

  test("an address gets five for a name, even at once and in other spellings, and more after five minutes", async () => {
    const { attempt } = await open();
    expect(
      await wrongOnes(12, (index) =>
        attempt(["jane", "JANE", "ｊane"][index % 3], "guess", { address: `2001:db8::${index}` }),
      ),
    ).toBe(5);
    const right = () => attempt("jane", undefined, { address: "2001:db8::ffff" });
    await expect(right()).rejects.toThrow(TOO_MANY);
    await attempt("jane", undefined, { address: "2001:db8:0:1::1" });
    const later = Date.now() + 5 * 60_000;
    jest.spyOn(Date, "now").mockReturnValue(later);
    await right();
  });

  test("guesses from many addresses end too, but not the sign-ins of the user's own browser", async () => {
    await unit.add("eve");
    const { attempt } = await open();
    const [own, eves] = [(await attempt("jane")).browser.reveal(), (await attempt("eve")).browser.reveal()];
    expect(await wrongOnes(25, (index) => attempt("jane", "guess", { address: `192.0.2.${index}` }))).toBe(
      20,
    );
    for (const browser of [undefined, eves, "made-up"])
      await expect(attempt("jane", undefined, { browser })).rejects.toThrow(TOO_MANY);
    await attempt("jane", undefined, { browser: own });
    expect(await wrongOnes(7, () => attempt("jane", "guess", { browser: own }))).toBe(5);
  });

  test("an address gets fifty for all names, and old counts are swept away", async () => {
    const { attempt, store } = await open();
    expect(await wrongOnes(52, (index) => attempt(`user${index}`, ""))).toBe(50);
    jest.spyOn(Date, "now").mockReturnValue(Date.now() + 5 * 60_000);
    for (let round = 0; round < 6; round++) await attempt("jane");
    const opened = await openStore(store);
    expect(await opened.documents({ kind: "signInAttempts" }).finally(() => opened.close())).toHaveLength(3);
  });

  test("a directory that is down uses none up", async () => {
    const down = await open({ url: `ldap://${LOOPBACK}:${await freePort()}` });
    for (let round = 0; round < 6; round++) await expect(down.attempt("jane")).rejects.toThrow(UNAVAILABLE);
    expect(down.log()).toContain("ECONNREFUSED");
    await (await open({}, down.store)).attempt("jane");
  });
});

describe("the directory sync", () => {
  async function sync({ server, store: location }, everyMs = 0) {
    const store = await openStore(location);
    try {
      await syncIfDue({ store, log: server.log }, server.signIn.ldap, everyMs).catch(() => undefined);
      return (await store.snapshot(lastSync)).failure;
    } finally {
      await store.close();
    }
  }
  async function join(world, names) {
    for (const name of names) await unit.add(name, { employeeNumber: name }).then(() => world.attempt(name));
  }

  test("locks those who have left or no longer match, and nobody who did not come from the directory", async () => {
    const world = await open({ filter: "(!(title=former))" });
    await join(world, ["left", "former", "renamed", "replaced"]);
    const { session } = await world.attempt("left");
    await world.accounts((all) =>
      all.create([
        { userName: "robot" },
        { userName: "expected", invited: true },
        { userName: "sso", identities: { oidc: "x" } },
      ]),
    );
    await unit.remove("left");
    await unit.set("former", "title", "former");
    await unit.set("renamed", "uid", "married");
    await unit.remove("replaced").then(() => unit.add("replaced"));
    expect(await sync(world)).toBeUndefined();
    expect(await world.locked()).toEqual(["former", "left", "replaced"]);
    expect(await world.server.sessions.userOf(session.reveal())).toBeUndefined();
  });

  test("finds more users than the server gives in one answer", async () => {
    const world = await open({ attributes: { id: "uid" } });
    const names = Array.from({ length: 130 }, (_, index) => `u${index}`);
    await Promise.all(names.slice(1).map((name) => unit.add(name)));
    const tied = names.map((userName) => ({
      userName,
      identities: { ldap: Buffer.from(userName).toString("hex") },
    }));
    await world.accounts((all) => all.create(tied));
    expect(await sync(world)).toBeUndefined();
    expect(await world.locked()).toEqual(["u0"]);
  });

  test("locks nobody if the directory fails, is empty, or hides the ids", async () => {
    const world = await open();
    await unit.remove("jane");
    await join(world, ["bob"]);
    for (const [settings, cause] of [
      [{ url: `ldap://${LOOPBACK}:${await freePort()}` }, /ECONNREFUSED/],
      [{ password: "stale" }, /refuses the password of cn=reader/],
      [{ bindDn: undefined, password: undefined }, /InsufficientAccess/],
      [{ baseDn: "ou=typo,dc=example,dc=test" }, /NoSuchObject/],
      [(await slapd.newUnit()).settings, /shows nobody/],
      [{ attributes: { id: "carLicense" } }, /shows no single carLicense/],
      [{ attributes: { id: "employeeNumber" } }, /finds no entry by its employeeNumber/],
    ])
      expect(await sync(await open(settings, world.store))).toMatch(cause);
    expect(await world.locked()).toEqual([]);
    expect(await sync(world)).toBeUndefined();
  });

  test("locks nobody if most are missing", async () => {
    const world = await open();
    const names = ["a", "b", "c", "d"];
    await join(world, [...names, "stays"]);
    for (const name of names) await unit.remove(name);
    expect(await sync(world)).toMatch("the directory lacks 4 of its 5 users");
    expect(await world.locked()).toEqual([]);
  });

  test("runs once for all servers of a store", async () => {
    const first = await open();
    const worlds = [first, await open({}, first.store)];
    const asked = worlds.map(({ server }) => jest.spyOn(server.signIn.ldap, "remaining"));
    await Promise.all([...worlds, ...worlds].map((world) => sync(world, 3_600_000)));
    expect(asked.flatMap(({ mock }) => mock.calls)).toHaveLength(1);
  });
});
