import { readFileSync } from "node:fs";
import { Agent, fetch } from "undici";
import { makeAuthority } from "../support/certificates";
import { startOidc } from "../support/oidc";
import { poll } from "../support/poll";
import { freePort, LOOPBACK } from "../support/ports";
import { startPostgres } from "../support/postgres";
import { startServe } from "../support/serve";
import { startSlapd } from "../support/slapd";
import { startTinyproxy } from "../support/tinyproxy";

/** Only ever named: no request goes there. */
const PUBLIC_URL = "https://dns.example.test";

/** `proxied` stands behind a TLS proxy and goes out through an HTTP one. `direct` serves TLS itself. */
let postgres, slapd, oidc, proxy, unit, store, proxied, direct, dispatcher;

beforeAll(async () => {
  [postgres, slapd, oidc, proxy] = await Promise.all([
    startPostgres(),
    startSlapd(),
    startOidc(PUBLIC_URL),
    startTinyproxy(),
  ]);
  [unit, store] = [await slapd.newUnit(), await postgres.newDatabase()];
  for (const name of ["jane", "bob", "target", "leaver"]) await unit.add(name);
  const authority = makeAuthority("authority");
  const { cert, key } = authority.issue("portal", `IP:${LOOPBACK}`);
  dispatcher = new Agent({ connect: { ca: readFileSync(authority.ca) } });
  process.env.DNSFORM_ENCRYPTION_KEY = "a key for this test";
  // As on Node before 20.19.
  if (process.features.require_module) process.env.NODE_OPTIONS = "--no-experimental-require-module";
  const ldap = { ...unit.settings, syncEvery: "1s" };
  const only = { claim: "groups", values: ["dns"] };
  const starting = startServe(
    {
      signIn: {
        url: PUBLIC_URL,
        ldap,
        oidc: { ...oidc.settings, userNameClaim: "email", clientAuth: "basic" },
      },
    },
    { store, flags: ["--tls-cert", cert, "--tls-key", key] },
  );
  Object.assign(process.env, { http_proxy: proxy.url, HTTP_PROXY: proxy.url, no_proxy: "", NO_PROXY: "" });
  [direct, proxied] = await Promise.all([
    starting,
    startServe(
      { signIn: { url: PUBLIC_URL, ldap, oidc: { ...oidc.settings, only } } },
      { store, flags: ["--trust-proxy", "127.0.0.0/8"] },
    ),
  ]);
});
afterAll(async () => {
  await dispatcher?.close();
  await Promise.all([proxied, direct].map((serve) => serve?.stop()));
  await Promise.all([postgres, slapd, oidc, proxy].map((part) => part?.stop()));
});

/** Calls procedures as the portal's pages do, and keeps the cookies. */
function newBrowser(headers = {}) {
  const jar = new Map();
  const call = async (serve, name, input = {}, more = {}) => {
    const cookie = [...jar.values()].map((line) => line.split(";")[0]).join("; ");
    const all = Object.entries({
      "content-type": "application/json",
      "x-dnsform-portal": "1",
      cookie,
      ...headers,
      ...more,
    });
    const response = await fetch(`${serve.url}/ui/api/${name}`, {
      ...{ method: "POST", body: JSON.stringify(input), dispatcher },
      headers: all.filter(([, value]) => value !== undefined),
    });
    for (const line of response.headers.getSetCookie()) jar.set(line.split("=")[0], line);
    const { result, reasons } = await response.json();
    return { status: response.status, result, message: reasons?.[0].message };
  };
  return {
    ...{ jar, call },
    name: async (serve) => (await call(serve, "session")).result.user?.userName,
    signIn: (serve, userName, password = `${userName}-secret`) =>
      call(serve, "signInByPassword", { userName, password }),
  };
}

describe("a session", () => {
  test("is known to every server, is not in the store as it is, and ends everywhere", async () => {
    const browser = newBrowser();
    await browser.signIn(proxied, "jane");
    expect(await browser.name(direct)).toBe("jane");
    const [first] = browser.jar.get("__Host-dnsform_session").split(";");
    expect(await postgres.dump(store)).not.toContain(first.split("=")[1]);

    await browser.signIn(direct, "jane");
    const [second] = browser.jar.get("__Host-dnsform_session").split(";");
    await browser.call(direct, "signOut");
    for (const cookie of [first, second]) expect(await newBrowser({ cookie }).name(proxied)).toBeUndefined();
  });

  test("ends when its user is locked, and does not come back", async () => {
    const browser = newBrowser();
    await browser.signIn(direct, "bob");
    await direct.command("user", "lock", "bob");
    expect((await browser.call(proxied, "account")).status).toBe(401);
    await direct.command("user", "unlock", "bob");
    expect(await browser.name(proxied)).toBeUndefined();
  });

  test("ends when its user leaves the directory, which is logged once", async () => {
    const [leaver, jane] = [newBrowser(), newBrowser()];
    await leaver.signIn(direct, "leaver");
    await unit.remove("leaver");
    await poll(async () => !(await leaver.name(proxied)));
    await jane.signIn(direct, "jane");
    await direct.command("user", "set", "jane", "--role", "support");
    const { result } = await jane.call(proxied, "userChanges", { user: "leaver" });
    expect(result.items.map(({ by }) => by.kind)).toEqual(["sync", "signIn"]);
    expect((await jane.call(proxied, "queue")).result).toMatchObject({ length: 0, paused: false });
  });

  test("is no signature for the API", async () => {
    const browser = newBrowser();
    await browser.signIn(proxied, "jane");
    const [cookie] = browser.jar.get("__Host-dnsform_session").split(";");
    expect((await fetch(`${proxied.url}/zones`, { headers: { cookie } })).status).toBe(401);
  });
});

test("cookies are HttpOnly and SameSite, and Secure by the public URL or by TLS", async () => {
  const attributesAfter = async (serve, headers?) => {
    const browser = newBrowser(headers);
    await browser.signIn(serve, "jane");
    return [...browser.jar.values()].map((line) => line.replace(/=[^;]*; Max-Age=\d+/, ""));
  };
  const secure = ["browser", "session"].map(
    (kind) => `__Host-dnsform_${kind}; Path=/; HttpOnly; Secure; SameSite=Strict`,
  );
  for (const serve of [proxied, direct]) expect(await attributesAfter(serve)).toEqual(secure);

  const down = { issuer: `http://${LOOPBACK}:${await freePort()}`, clientId: "dnsform" };
  const signIn = { url: "http://dns.example.test", ldap: unit.settings, oidc: down };
  const plain = await startServe({ signIn }, { store, flags: ["--trust-proxy", LOOPBACK] });
  try {
    expect(await attributesAfter(plain, { "x-forwarded-proto": "https" })).toEqual(secure);
    expect(await attributesAfter(plain)).toContain("dnsform_session; Path=/ui; HttpOnly; SameSite=Strict");
    // A provider that is down stops nothing else, and strangers are not told where it is.
    const { status, message } = await newBrowser().call(plain, "beginOidc");
    expect([status, message]).toEqual([503, expect.not.stringContaining(LOOPBACK)]);
    await poll(() => plain.log().includes(`the provider ${down.issuer} cannot be used`));
  } finally {
    await plain.stop();
  }
});

test("other sites' forms and scripts can do nothing, and pages may load nothing from them", async () => {
  const browser = newBrowser();
  await browser.signIn(proxied, "jane");
  const key = async () => (await browser.call(proxied, "account")).result.accessKey;
  const before = await key();
  for (const headers of [
    { "x-dnsform-portal": undefined, "content-type": "text/plain" },
    { "sec-fetch-site": "cross-site" },
    { "sec-fetch-site": "same-site" },
  ])
    for (const name of ["newKeys", "signOut", "signInByPassword"])
      expect((await browser.call(proxied, name, {}, headers)).status).toBe(403);
  expect(await key()).toBe(before);

  const asking = { origin: "https://other.example.test", "access-control-request-method": "POST" };
  const preflight = await fetch(`${proxied.url}/ui/api/newKeys`, { method: "OPTIONS", headers: asking });
  expect(preflight.headers.has("access-control-allow-origin")).toBe(false);
  const policy = (await fetch(`${proxied.url}/ui/account`)).headers.get("content-security-policy");
  expect(policy).toMatch(/^default-src 'none';.*frame-ancestors 'none'/);
  expect(policy).not.toMatch(/unsafe|\*|:/);
});

test("attempts are counted across servers, by the address that only a trusted proxy may give", async () => {
  const guesser = newBrowser();
  const answers = await Promise.all(
    Array.from({ length: 10 }, (_, index) =>
      guesser.signIn(index % 2 ? proxied : direct, "target", "my-guess"),
    ),
  );
  expect(answers.map(({ status }) => status).sort()).toEqual([...Array(5).fill(401), ...Array(5).fill(429)]);
  const elsewhere = newBrowser({ "x-forwarded-for": "192.0.2.7" });
  expect((await elsewhere.signIn(direct, "target")).status).toBe(429);
  expect((await elsewhere.signIn(proxied, "target")).status).toBe(200);
  // Now that the browser is known, the guesser's address is no bar.
  expect((await elsewhere.signIn(direct, "target")).status).toBe(200);
  expect(proxied.log() + direct.log()).not.toMatch(/my-guess|-secret/);
});

describe("OIDC", () => {
  const ann = {
    sub: "1",
    preferred_username: "Ann",
    given_name: "Ann",
    email: "ann@example.test",
    groups: ["all", "dns"],
  };
  async function away(claims, alter?) {
    const browser = newBrowser();
    const url = new URL((await browser.call(proxied, "beginOidc")).result.url);
    alter?.(url.searchParams);
    const query = await oidc.visit(url.href, claims);
    return { ...browser, query, back: (serve = proxied) => browser.call(serve, "finishOidc", { query }) };
  }

  test("makes the account through the HTTP proxy, and knows the person by their subject", async () => {
    const first = await away(ann);
    expect((await first.back()).status).toBe(200);
    expect((await first.call(direct, "account")).result).toMatchObject({
      userName: "ann",
      fullName: "Ann",
      email: "ann@example.test",
      sources: ["oidc"],
    });
    await poll(() => proxy.log().includes(`POST ${oidc.settings.issuer}/token`));

    const renamed = await away({
      ...ann,
      preferred_username: "jane",
      email: "ceo@example.test",
      email_verified: false,
    });
    await renamed.back();
    expect((await renamed.call(direct, "account")).result).toMatchObject({
      userName: "ann",
      email: "ann@example.test",
    });
    await newBrowser().signIn(direct, "jane");
    for (const preferred_username of ["ann", "jane"])
      expect((await (await away({ ...ann, sub: "2", preferred_username })).back()).status).toBe(409);
  });

  test("ends on another server than it began, and takes an address for a name only if it is verified", async () => {
    const cy = { sub: "3", email: "cy@example.test" };
    expect((await (await away(cy)).back(direct)).message).toMatch("not verified");
    const browser = await away({ ...cy, email_verified: true });
    await browser.back(direct);
    expect(await browser.name(proxied)).toBe("cy@example.test");
  });

  test("takes an answer once, and only in the browser that asked", async () => {
    const [mine, other] = [await away(ann), await away(ann)];
    for (const browser of [newBrowser(), other])
      expect((await browser.call(proxied, "finishOidc", { query: mine.query })).message).toMatch(
        "not begun in this browser",
      );
    const [cookie] = mine.jar.get("__Host-dnsform_oidc").split(";");
    expect((await mine.back()).status).toBe(200);
    expect((await newBrowser({ cookie }).call(proxied, "finishOidc", { query: mine.query })).message).toMatch(
      "has been used",
    );
  });

  test.each([
    ["another nonce", ann, (query) => query.set("nonce", "other"), /cannot be used just now/],
    ["another PKCE challenge", ann, (query) => query.set("code_challenge", "x".repeat(43)), /has been used/],
    ["a user who declines", undefined, undefined, /cancelled/],
    ["someone outside the groups", { ...ann, groups: ["all"] }, undefined, /not among those/],
    ["an answer without a name", { sub: "4", groups: "dns" }, undefined, /cannot be used just now/],
  ])("refuses %s", async (_, claims, alter, message) => {
    const browser = await away(claims, alter);
    expect((await browser.back()).message).toMatch(message);
    expect(await browser.name(proxied)).toBeUndefined();
    expect(proxied.log()).not.toMatch(/client-secret|eyJ/);
  });
});
