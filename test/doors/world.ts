import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { openStore } from "../../provider/store/open";
import { succeeded } from "../remote/world";
import { startBind } from "../support/bind";
import { cli } from "../support/cli";
import { startPostgres } from "../support/postgres";
import { scratch } from "../support/scratch";
import { signedCall, startServe } from "../support/serve";
import { OPERATOR } from "./row";
import { comparable, linesOf } from "./sets";

export const ADMIN_GROUP = "netops";
/** Each user's own group. `carol` is in none. */
export const GROUP_OF = { ops: ADMIN_GROUP, alice: "web", bob: "db" };
const USERS = [OPERATOR, ...Object.keys(GROUP_OF), "carol"];

let cluster;
beforeAll(() => void (process.env.DNSFORM_ENCRYPTION_KEY = randomBytes(32).toString("base64")));
afterAll(async () => (await cluster)?.stop());

export const STORES = {
  SQLite: async () => join(scratch(), "store.db"),
  PostgreSQL: async () => (await (cluster ??= startPostgres())).newLocalDatabase(),
};

/** One BIND with a zone for each cell. */
export async function startZones(cells) {
  const bind = await startBind({
    zones: Object.fromEntries(cells.map(({ zone, live }) => [zone, linesOf(live, zone).join("\n")])),
  });
  return {
    ...bind,
    /** What dig shows of each cell's zone, without the SOA. */
    async transfer(cells) {
      const questions = cells.flatMap(({ zone }) => [zone, "AXFR"]);
      const output = await bind.digRaw("+noall", "+answer", "+nosplit", "+onesoa", ...questions);
      const zones = output.split(/^\S+\s+\d+\s+IN\s+SOA\s.*\n/m).slice(1);
      if (zones.length !== cells.length) throw new Error(`dig could not transfer every zone: ${output}`);
      const lines = (text) => text.trim().split("\n");
      return zones.map((text) => comparable(lines(text).map((line) => line.replace(/\s+(IN\s+)?/g, " "))));
    },
  };
}

export type World = Awaited<ReturnType<typeof startWorld>>;

/** A store with the users and their groups, and a `serve` on it. Every door works on this store, under this policy. */
export async function startWorld(bind, store, policy) {
  const folder = scratch();
  const backends = { bind: bind.backend };
  const keys = Object.fromEntries(
    USERS.map((user) => [user, { accessKey: `${user}-key`, secretKey: randomBytes(16).toString("hex") }]),
  );
  let files = 0;
  const newPath = (extension) => join(folder, `${++files}.${extension}`);
  const write = (content) => {
    const path = newPath("json");
    writeFileSync(path, JSON.stringify(content));
    return path;
  };
  const operate = async (manifest, ...args) =>
    succeeded(await cli([...args, "-f", write({ backends, ...manifest }), "--store", store]));

  const users = USERS.map((userName) => ({
    userName,
    ...keys[userName],
    ...(userName === OPERATOR && { role: "super" }),
  }));
  await operate({}, "user", "import", write(users));
  const groups = Object.entries(GROUP_OF).map(([user, name]) => [name, { admins: [user] }]);
  await operate({ owner: "groups", groups: Object.fromEntries(groups) }, "apply", "--yes");
  const serve = await startServe({ backends, policy }, { store, flags: ["--rate-limit", "100000"] });

  const call = (user, method, path, body?) => signedCall(serve.url, keys[user], method, path, body);
  /** A request of the super user's, which must succeed. */
  const ask = async (method, path) => {
    const { status, body } = await call(OPERATOR, method, path);
    if (status !== 200) throw new Error(`${method} ${path} gave ${status}: ${JSON.stringify(body)}`);
    return body;
  };
  const opened = await openStore(store);
  const known = (await ask("GET", "/groups?ignoreAccess=true")).groups;
  return {
    bind,
    store,
    backends,
    policy,
    keys,
    url: serve.url,
    folder,
    newPath,
    write,
    operate,
    call,
    ask,
    groupId: (name) => known.find((group) => group.name === name)?.id,
    /** Every run and request reads all the zones of the store, so those of finished cells would slow the next. */
    forgetZones: () =>
      opened.transaction(async (writer) => {
        for (const { id } of await writer.zones()) await writer.deleteZone(id);
      }),
    stop: () => Promise.all([serve.stop(), opened.close()]),
  };
}
