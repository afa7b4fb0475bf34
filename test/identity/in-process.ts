import { join } from "node:path";
import { Secret } from "../../provider/base/secret";
import { Accounts, openServer } from "../../provider/server/server";
import { scratch } from "../support/scratch";

const opened = [];
afterEach(() => Promise.all(opened.splice(0).map((server) => server.close())));
// One key for all stores, which spares each a key file.
process.env.DNSFORM_ENCRYPTION_KEY = "a key for these tests";

/** A server without a door, on a new store unless one is given. */
export async function serverWith(ldap, store = join(scratch(), "store.db")) {
  const logged = [];
  const server = await openServer({
    ...{ store, backends: new Map(), policy: {} },
    signIn: { ldap, baseDirectory: "/" },
    log: (level, message, fields) => logged.push(JSON.stringify({ level, message, ...fields })),
  });
  opened.push(server);
  const attempt = (userName, password = `${userName}-secret`, more = {}) =>
    server.signIn.byPassword({ userName, password: new Secret(password), address: "192.0.2.1", ...more });
  const accounts = (work) => Accounts.with(store, work);
  return {
    ...{ server, store, attempt, accounts },
    log: () => logged.join("\n"),
    /** The user whom a name and password lead to. */
    signIn: async (...args) => server.sessions.userOf((await attempt(...args)).session.reveal()),
    locked: async () =>
      (await accounts((all) => all.list()))
        .flatMap(({ userName, locked }) => (locked ? userName : []))
        .sort(),
  };
}
