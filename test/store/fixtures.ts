import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openStore } from "../../provider/store/open";
import { startPostgres } from "../support/postgres";

const cleanups = [];
afterEach(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
  delete process.env.DNSFORM_ENCRYPTION_KEY;
});

export function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), "dnsform-store-"));
  cleanups.push(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const newFile = () => join(newFolder(), ".dnsform", "store.db");

let cluster;
/** The test file's own cluster, started when first needed. */
export const postgres = () => (cluster ??= startPostgres());
afterAll(async () => (await cluster)?.stop());

/** Each kind of store, and how to find room for a new one. The shared suites run on all of them. */
export const STORE_KINDS = [
  {
    kind: "SQLite",
    newLocation: async () => newFile(),
    dump: async (file) =>
      Buffer.concat([file, `${file}-wal`].filter(existsSync).map((path) => readFileSync(path))).toString(
        "latin1",
      ),
  },
  {
    kind: "PostgreSQL",
    newLocation: async () => (await postgres()).newDatabase(),
    dump: async (url) => (await postgres()).dump(url),
  },
];

export async function open(location) {
  const store = await openStore(location);
  cleanups.push(() => store.close());
  return store;
}

/** Runs a task of other-process.js. `said` resolves with its first output. */
export function inOtherProcess(task, location, shellSetup = ":") {
  const command = [process.execPath, join(__dirname, "other-process.js"), task, location];
  const child = spawn("sh", ["-c", `${shellSetup}; exec "$@"`, "sh", ...command], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const exited = once(child, "close");
  cleanups.push(() => (child.kill("SIGKILL"), exited));
  const said = Promise.race([once(child.stdout, "data"), exited]).then(([text]) => String(text).trim());
  return { child, said, exited };
}

export const zone = (id = "z1", more = {}) => ({
  id,
  zone: { name: "example.test.", backend: id },
  location: { address: "127.0.0.1:53" },
  owner: null,
  declaredBy: ["site"],
  ...more,
});
export const group = (name) => ({ group: { name, admins: ["ci"], members: ["ci"] }, owner: "site" });
export const set = (name, more = {}) => ({ name, type: "A", ttl: 60, rdata: ["\xc0\0\x02\x01"], ...more });
export const batch = (id, more = {}) => ({
  id,
  origin: "apply",
  createdAt: "2026-01-01T00:00:00.000Z",
  user: "ci",
  owner: "site",
  status: "PendingProcessing",
  ...more,
});
