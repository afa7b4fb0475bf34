import { readFileSync } from "node:fs";
import { join } from "node:path";
import { copyCheckout, unignoredFiles } from "../support/checkout";
import { pulumiStack, run } from "../support/pulumi";
import { scratch } from "../support/scratch";

const INSTALL_TIMEOUT_MS = 600_000;
const MANIFEST_ZONE = "examples/quick-start/zones/example.test.zone";

const clone = scratch();
const npmStart = () => run("npm", ["start"], clone);

/** The zone as BIND loads it, without the SOA, whose serial counts writes. */
async function recordsIn(file) {
  const zone = await run("named-checkzone", ["-q", "-i", "local", "-D", "example.test", file], clone);
  const lines = zone.trim().split("\n");
  return lines.map((line) => line.replace(/\s+/g, " ")).filter((line) => !line.includes(" SOA "));
}

let filesBefore;
let firstRun;
beforeAll(async () => {
  await copyCheckout(clone);
  filesBefore = await unignoredFiles(clone);
  firstRun = await npmStart();
}, INSTALL_TIMEOUT_MS);

test("npm start alone takes a fresh clone to a zone that BIND loads", async () => {
  expect(firstRun).toMatch(/dnsform plan.*\+ www\.example\.test\..*dnsform apply.*dnsform drift/s);
  expect(await recordsIn(MANIFEST_ZONE)).toContain("www.example.test. 300 IN A 192.0.2.1");
});

test("pulumi up at the root writes the same records to a file of its own", async () => {
  const project = await pulumiStack(clone);
  expect(await project.up()).toContain('website: "www.example.test."');
  expect(await recordsIn("zones/example.test.zone")).toEqual(await recordsIn(MANIFEST_ZONE));
});

test("npm start runs again, with nothing to install or change", async () => {
  const before = readFileSync(join(clone, MANIFEST_ZONE), "utf8");
  expect(await npmStart()).not.toMatch(/added \d+ packages|to create/);
  expect(readFileSync(join(clone, MANIFEST_ZONE), "utf8")).toBe(before);
});

test("git ignores all that they wrote", async () => {
  expect(await unignoredFiles(clone)).toEqual(filesBefore);
});
