// Times the store's bulk paths. After `npm run build`: node bench/store.js [SETS] [URL]
// URL is that of an empty PostgreSQL database. Without it, a temporary SQLite file is used.
const { mkdtempSync, rmSync, statSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { openStore } = require("../dist/provider/store/open");

const count = Number(process.argv[2] ?? 100_000);
const zone = { name: "example.test.", backend: "bind" };
const zoneId = "00000000-0000-4000-8000-000000000000";
const batch = { id: "1", origin: "apply", createdAt: new Date().toISOString(), user: "ci", owner: "site" };

function* sets() {
  for (let n = 0; n < count; n++) {
    const rdata = [String.fromCharCode(10, (n >> 16) & 255, (n >> 8) & 255, n & 255)];
    yield { name: `host-${n}.${zone.name}`, type: "A", ttl: 300, rdata, owner: "site" };
  }
}

function* changes() {
  for (const after of sets()) {
    yield { kind: "recordSet", zone, name: after.name, type: after.type, before: null, after };
  }
}

async function time(label, work) {
  const start = performance.now();
  await work();
  const peak = Math.round(process.resourceUsage().maxRSS / 1024);
  console.log(`${label}: ${Math.round(performance.now() - start)} ms, peak so far ${peak} MB`);
}

async function measure(file, url) {
  const store = await openStore(url ?? file);
  const write = (method, ...values) => store.transaction((writer) => writer[method](...values));
  await time("load and create", () => store.transaction(async () => {}));
  await time("openBatch", () => write("openBatch", { ...batch, status: "PendingProcessing" }, changes()));
  await time("putSets", () => write("putSets", zoneId, sets()));
  await time("closeBatch", () => write("closeBatch", batch.id, { status: "Complete", changes: "Complete" }));
  await time("sets", () => store.sets(zoneId));
  await time("sets at one name", () => store.sets(zoneId, [`host-7.${zone.name}`]));
  await time("changesOf", () => store.changesOf(batch.id));
  await time("deleteSets", () => write("deleteSets", zoneId, sets()));
  await store.close();
  if (!url) console.log(`file: ${Math.round(statSync(file).size / 2 ** 20)} MB`);
}

const folder = mkdtempSync(join(tmpdir(), "dnsform-bench-"));
measure(join(folder, "store.db"), process.argv[3]).finally(() => rmSync(folder, { recursive: true }));
