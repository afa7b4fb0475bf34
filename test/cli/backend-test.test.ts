import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setFromText } from "../../provider/backends/kit";
import { scratch } from "../support/scratch";
import { project } from "./project";

const ZONE = JSON.stringify(
  [
    ["example.test.", "SOA", "ns.example.net. hostmaster.example.net. 1 2 3 4 5"],
    ["example.test.", "NS", "ns.example.net."],
    ["www.example.test.", "A", "192.0.2.80"],
  ].map(([name, type, value]) => setFromText({ name, type, ttl: 300, values: [value] })),
);

function backendThat(fault?: string, abilities = {}) {
  const folder = scratch({
    "zone.json": ZONE,
    "own.js": `const base = require(${JSON.stringify(join(__dirname, "faulty-backend.js"))});
      module.exports = { ...base, abilities: { ...base.abilities, ...${JSON.stringify(abilities)} } };`,
  });
  const file = join(folder, "zone.json");
  const own = { type: "module", module: join(folder, "own.js"), settings: { file, fault } };
  return { ...project({ backends: { own }, zones: {} }), zone: () => readFileSync(file, "utf8") };
}

test("a sound backend keeps every promise, and the zone is left as it was", async () => {
  const dns = backendThat();
  const { status, stdout } = await dns.run("backend test example.test --yes");
  expect(stdout).not.toMatch(/broken|failed|skipped/);
  expect(stdout).toMatch(/held +each type reads as it was written\n +refused: CAA, /);
  expect(stdout).toContain("What was planned is what is applied: 4 held");
  expect([status, dns.zone()]).toEqual([0, ZONE]);
});

test.each([
  ["ignores a new TTL", "The second plan is empty", /\(TTL 300\), but reads as .* \(TTL 600\)/],
  ["ignores a first TTL", "The second plan is empty", /\(TTL 600\), but reads as .* \(TTL 300\)/],
  ["ignores wholeNames", "Nothing is lost", /with wholeNames lacks its TXT/],
  ["writes a stray set", "Nothing is lost", /\*\.example\.test\. A held nothing/],
  ["mangles text", "The second plan is empty", /reads as "v=DMARC1, p=reject"/],
  ["checks nothing", "What was planned is what is applied", /accepted, although its sets had changed/],
  ["checks no TTL", "What was planned is what is applied", /accepted, although its sets had changed/],
  ["is not atomic", "What was planned is what is applied", /a\.all\.\S+ A should hold nothing/],
  ["ignores deletes", "Success is read back", /should hold nothing, but reads as 192\.0\.2\.2/],
  ["replaces the name", "Nothing is lost", /TXT should hold "theirs"/],
  ["reads one page", "Nothing is lost", /many\.\S+ A should hold 192\.0\.2\.1/],
  ["makes up a missing zone", "Nothing is lost", /was read as a zone/],
  ["loses a stranger", "Nothing is lost", /www\.example\.test\. A held 192\.0\.2\.80 \(TTL 300\)/],
])("a backend that %s breaks: %s", async (fault, promise, detail) => {
  const { status, stdout } = await backendThat(fault).run("backend test example.test --yes --format json");
  const broken = JSON.parse(stdout).verdicts.filter(({ result }) => result === "broken");
  expect(broken).toContainEqual(expect.objectContaining({ promise, detail: expect.stringMatching(detail) }));
  expect(status).toBe(2);
});

test.each([
  [600, 86400],
  [30, 120],
  [3600, 3600],
])("a sound backend that takes TTLs from %d to %d passes", async (min, max) => {
  const dns = backendThat(undefined, { ttls: { min, max } });
  const { status, stdout } = await dns.run("backend test example.test --yes");
  expect(stdout).not.toMatch(/broken|failed/);
  expect(status).toBe(0);
});

test("it stops as soon as the rest of the zone is harmed", async () => {
  const { stdout } = await backendThat("loses a stranger").run(
    "backend test example.test --yes --format json",
  );
  expect(JSON.parse(stdout).verdicts.map(({ result }) => result)).toEqual(["held", "held", "broken"]);
});

test("it cleans up what a faulty read hides", async () => {
  const dns = backendThat("reads one page");
  await dns.run("backend test example.test --yes");
  expect(dns.zone()).toBe(ZONE);
});

test("credentials that may not write are an error, and break no promise", async () => {
  const { status, stdout } = await backendThat("may not write").run("backend test example.test --yes");
  expect(stdout).toMatch(/^failed +a set is created.*\n +read only/);
  expect([status, stdout.includes("broken")]).toEqual([1, false]);
});

test.each([
  [undefined, "pass --yes"],
  ["n\n", "not approved"],
])("it writes nothing unless it is approved (typed: %j)", async (typed, cause) => {
  const dns = backendThat("loses a stranger");
  const { status, stderr } = await dns.run("backend test example.test", { typed });
  expect(stderr).toMatch(/below dnsform-test-[0-9a-f]{8}\.example\.test\./);
  expect([status, stderr, dns.zone()]).toEqual([1, expect.stringContaining(cause), ZONE]);
});
