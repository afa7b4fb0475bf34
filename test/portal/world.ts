import { startBind } from "../support/bind";
import { portalSession } from "../support/portal-session";
import { startServe } from "../support/serve";
import { startBrowser } from "./browser";

/**
 * `olive` owns the zones through netops, `mel` is in web and has a rule, `dana` is in db, and `otto` is in nothing.
 * `rita` reviews, and `sue` may do anything.
 */
const USERS = { olive: [], mel: [], dana: [], otto: [], rita: ["--support"], sue: ["--super"] };
const GROUPS = { netops: "olive", web: "mel", db: "dana" };
const OWNED = { adminGroup: "netops", email: "netops@example.test" };
const ZONES = {
  "example.test": {
    ...OWNED,
    acl: [{ group: "web", accessLevel: "Write", recordMask: "www.*" }],
    records: { api: { A: "192.0.2.10" } },
  },
  "shared.test": { ...OWNED, shared: true },
  "2.0.192.in-addr.arpa": { ...OWNED, shared: true },
};

/** BIND, `serve` and a browser for one test file. `zones` are more of BIND's, `flags` are `serve`'s, and the rest goes into the manifest. */
export function portalWorld(setUp = async () => ({})) {
  const world = {};
  const [keys, pages, sessions] = [{}, {}, {}];
  beforeAll(async () => {
    const { zones, flags, ...manifest } = await setUp();
    const live = {
      "example.test": "www A 192.0.2.1\nold CNAME www",
      "shared.test": "",
      "2.0.192.in-addr.arpa": "",
    };
    const [bind, browser] = await Promise.all([startBind({ zones: { ...live, ...zones } }), startBrowser()]);
    const groups = Object.entries(GROUPS).map(([name, admin]) => [
      name,
      { email: `${name}@example.test`, admins: [admin] },
    ]);
    const serve = await startServe(
      {
        backends: { bind: bind.backend },
        groups: Object.fromEntries(groups),
        zones: ZONES,
        ...manifest,
      },
      { flags },
    );
    for (const [name, flags] of Object.entries(USERS))
      keys[name] = await serve.user(name, "--email", `${name}@example.test`, ...flags);
    for (const command of [["apply", "--yes"], ["sync"]])
      expect(await serve.command(...command)).toMatchObject({ status: 0 });
    Object.assign(world, { bind, browser, serve });
  });
  afterEach(() => world.browser.expectNoFaults());
  afterAll(() => Promise.all([world.browser, world.serve, world.bind].map((part) => part?.stop())));
  async function sessionOf(user) {
    const { stdout } = await world.serve.command(
      "user",
      "login",
      user,
      "--url",
      world.serve.url,
      "--format",
      "json",
    );
    return portalSession(JSON.parse(stdout).link);
  }
  return Object.assign(world, {
    /** Calls a procedure as this user, without a browser. Gives the status, and the `result` or the `reasons`. */
    async post(user, name, input = {}) {
      return (await (sessions[user] ??= sessionOf(user)))(name, input);
    },
    /** Each user's client of the signed API. */
    keys,
    /** The user's own browser page, at this path under /ui. */
    async visit(user, path) {
      const page = await (pages[user] ??= world.browser.signIn(world.serve, user));
      await page.goto(`${world.serve.url}/ui${path}`);
      return page;
    },
  });
}
