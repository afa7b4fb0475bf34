import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { startBrowser } from "../portal/browser";
import { copyCheckout, unignoredFiles } from "../support/checkout";
import { poll } from "../support/poll";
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

test("npm run demo prints links to a portal with zones, groups and a request to review", async () => {
  const demo = spawn("npm", ["run", "demo"], { cwd: clone, detached: true });
  const ended = once(demo, "close");
  let printed = "";
  for (const stream of [demo.stdout, demo.stderr]) stream.on("data", (text) => (printed += text));
  const browser = await startBrowser();
  try {
    await poll(() => printed.includes("Ctrl-C") || demo.exitCode !== null, 100_000);
    expect(printed).toMatch(/admin .*\n {2}http/);
    const page = await browser.newPage();
    await page.goto(/http\S+/.exec(printed)[0]);
    await page.getByRole("link", { name: "apps.example.com" }).waitFor();
    await page.goto(new URL("/ui/requests/review", page.url()).href);
    await page.getByText("New payment gateway").waitFor();
  } finally {
    if (demo.exitCode === null) process.kill(-demo.pid, "SIGINT");
    await Promise.all([browser.stop(), ended]);
  }
  expect(existsSync(/files are in (.*)\. Ctrl-C/.exec(printed)[1])).toBe(false);
});

test("git ignores all that they wrote", async () => {
  expect(await unignoredFiles(clone)).toEqual(filesBefore);
});
