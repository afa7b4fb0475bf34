import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseName } from "../provider/dns/name";
import { recordSetId } from "../provider/server/records/ids";
import { CLI_PATH } from "../test/support/cli";
import { query, startPostgres } from "../test/support/postgres";
import { scratch } from "../test/support/scratch";
import { startServe } from "../test/support/serve";
import { row } from "./measure";
import { BIG_ZONE, fillStore, portalContents } from "./portal-store";

const [MOST_MS, MOST_KB, RUNS] = [200, 300, 5];

const list = { zoneId: BIG_ZONE };
const deep = recordSetId(BIG_ZONE, { name: parseName(`host-98000.${BIG_ZONE}`), type: "A" });

/** A procedure, its input, and whether it must find something. */
const JOBS: Record<string, [string, object, boolean]> = {
  "Zone's list, first page": ["zoneSets", list, true],
  "Zone's list, deep page": ["zoneSets", { ...list, from: deep }, true],
  "Zone's list, by a part of the name": ["zoneSets", { ...list, name: "9999" }, true],
  "Zone's list, sorted by type": ["zoneSets", { ...list, sort: "-type" }, true],
  "List of one's own zones": ["zones", { text: "", all: false }, true],
  "List of all zones": ["zones", { text: "", all: true }, true],
  "Search, a part of every name": ["search", { text: "host" }, true],
  "Search, names with a star": ["search", { text: "host-*7.big.test" }, true],
  "Search, a host and what points at it": ["search", { text: `host-99990.${BIG_ZONE}.` }, true],
  "Search, an address": ["search", { text: "10.1.134.150" }, true],
  "Search, a text": ["search", { text: "number 99999" }, true],
  "Search, no such name or text": ["search", { text: "absent" }, false],
  "Search, no such address": ["search", { text: "2001:db8:ffff::1" }, false],
  "Who owns a name": ["nameOwners", { text: "host-1.zone-5.test" }, true],
};

type Serve = Awaited<ReturnType<typeof startServe>>;

/** How long the portal's lists and searches take on each store, and the size of the first page. */
export async function portal(): Promise<void> {
  process.env.DNSFORM_ENCRYPTION_KEY = "a key for the benchmark";
  const contents = portalContents();
  const postgres = await startPostgres();
  const results = [];
  try {
    for (const store of [join(scratch(), "store.db"), await postgres.newDatabase()]) {
      await fillStore(store, contents);
      // Autovacuum would do this within a minute, in the middle of the run.
      if (store.startsWith("postgres:")) await query(store, "vacuum analyze");
      const serve = await startServe({ backends: { files: { type: "zonefile" } } }, { store });
      results.push(await measureOn(serve).finally(() => serve.stop()));
    }
  } finally {
    await postgres.stop();
  }
  const columns = results.flatMap(({ times }) => times);
  row("Job", "SQLite, admin", "SQLite, user", "PostgreSQL, admin", "PostgreSQL, user");
  for (const [index, job] of Object.keys(JOBS).entries())
    row(job, ...columns.map((times) => `${times[index][RUNS >> 1].toFixed(0)} ms`));
  row("Slowest single call", ...columns.map((times) => `${Math.max(...times.flat()).toFixed(0)} ms`));
  const [{ kilobytes }] = results;
  console.log(`\nFirst page load: ${kilobytes.toFixed(0)} KB`);
  if (kilobytes >= MOST_KB || columns.flat().some((runs) => runs[RUNS >> 1] > MOST_MS))
    throw new Error(`the portal misses its targets of ${MOST_MS} ms and ${MOST_KB} KB`);
}

async function measureOn(serve: Serve) {
  const callers = [await signIn(serve, "admin", "--super"), await signIn(serve, "user")];
  const times = [];
  for (const call of callers) {
    const ofCaller = [];
    for (const [job, [procedure, input, finds]] of Object.entries(JOBS)) {
      const runs = [];
      while (runs.length < RUNS) {
        const started = performance.now();
        const { result } = JSON.parse(await call(procedure, input));
        runs.push(performance.now() - started);
        if ((result.items ?? result.holders).length > 0 !== finds) throw new Error(`${job}: wrong answer`);
      }
      ofCaller.push(runs.sort((a, b) => a - b));
    }
    times.push(ofCaller);
  }
  const answers = (await callers[0]("session", {})) + (await callers[0]("zones", { text: "", all: true }));
  return { times, kilobytes: ((await bytesOfPages(serve)) + Buffer.byteLength(answers)) / 1000 };
}

/** Gives a function that calls procedures as a browser does. */
async function signIn(serve: Serve, name: string, ...flags: string[]) {
  await serve.user(name, ...flags);
  const { stdout } = await serve.command("user", "login", name, "--url", serve.url, "--format", "json");
  const post = async (procedure: string, input: object, cookie = "") => {
    const headers = { "content-type": "application/json", "x-dnsform-portal": "1", cookie };
    const body = JSON.stringify(input);
    const response = await fetch(`${serve.url}/ui/api/${procedure}`, { method: "POST", headers, body });
    if (!response.ok) throw new Error(`${procedure} failed: ${await response.text()}`);
    return response;
  };
  const signedIn = await post("signInByLink", { token: JSON.parse(stdout).link.split("#")[1] });
  const [cookie] = signedIn.headers.getSetCookie()[0].split(";");
  return async (procedure: string, input: object) => (await post(procedure, input, cookie)).text();
}

/** Every file of the portal, as it crosses the wire. */
async function bytesOfPages({ url }: Serve): Promise<number> {
  let bytes = 0;
  for (const name of readdirSync(join(dirname(CLI_PATH), "portal"))) {
    const response = await fetch(`${url}/ui/assets/${name}`, { headers: { "accept-encoding": "gzip" } });
    await response.arrayBuffer();
    if (response.ok) bytes += Number(response.headers.get("content-length") ?? Infinity);
  }
  return bytes;
}
