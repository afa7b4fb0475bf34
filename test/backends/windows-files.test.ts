import * as fs from "node:fs";
import { join } from "node:path";
import { project } from "../cli/project";
import { scratch } from "../support/scratch";
import { bindLines } from "../support/zone-files";

/** Runs before each rename of a file, and says whether another program holds it open. */
let mockIsHeld: (file: string) => boolean = () => false;

// As libuv has it on Windows: FlushFileBuffers takes no folder, and MoveFileEx replaces neither a folder nor an open file.
jest.mock("node:fs", () => {
  const real = jest.requireActual("node:fs");
  const refuse = () => {
    throw Object.assign(new Error("EPERM: operation not permitted"), { code: "EPERM" });
  };
  return {
    ...real,
    fsyncSync: (descriptor) =>
      real.fstatSync(descriptor).isDirectory() ? refuse() : real.fsyncSync(descriptor),
    renameSync(from, to) {
      const isRefused = real.statSync(from).isDirectory() ? real.existsSync(to) : mockIsHeld(to);
      return isRefused ? refuse() : real.renameSync(from, to);
    },
  };
});

const { platform } = process;
const manifest = (address) => ({ zones: { "example.test": { records: { www: { A: address } } } } });
let dns, file;

beforeAll(async () => {
  // The store's native library is chosen by the platform.
  await project(manifest("192.0.2.1")).apply();
  Object.defineProperty(process, "platform", { value: "win32" });
});
afterAll(() => Object.defineProperty(process, "platform", { value: platform }));
beforeEach(async () => {
  mockIsHeld = () => false;
  dns = project(manifest("192.0.2.1"));
  file = join(dns.folder, "zones/example.test.zone");
  await dns.apply();
});

test.each([
  ["empty", []],
  ["with a draft", [`${2 ** 30}@elsewhere@id`]],
])("a lock that was left %s is freed", async (_how, drafts) => {
  const lock = join(dns.folder, "zones/.example.test.zone.lock");
  fs.mkdirSync(lock);
  for (const draft of drafts) {
    fs.writeFileSync(join(lock, draft), "");
    fs.utimesSync(join(lock, draft), 0, 0);
  }
  await dns.apply(manifest("192.0.2.2"));
  expect(bindLines(file)).toContain("www.example.test. 3600 A 192.0.2.2");
});

test("a zone file and a saved plan that are held open for a moment are waited for", async () => {
  const seen = new Set();
  mockIsHeld = (path) => !seen.has(path) && !!seen.add(path);
  const plan = join(scratch(), "plan.json");
  dns.declare(manifest("192.0.2.2"));
  await dns.run(`plan --out ${plan}`);
  expect(await dns.run(`apply --yes --plan ${plan}`)).toMatchObject({ status: 0 });
  expect([...seen]).toEqual([plan, file]);
  expect(bindLines(file)).toContain("www.example.test. 3600 A 192.0.2.2");
});

test("what the program that held the file open wrote is not lost", async () => {
  mockIsHeld = () => (fs.appendFileSync(file, "theirs 60 TXT x\n"), (mockIsHeld = () => false), true);
  dns.declare(manifest("192.0.2.2"));
  expect((await dns.run("apply --yes")).stderr).toMatch(/changed by someone else/);
  expect(bindLines(file)).toContain('theirs.example.test. 60 TXT "x"');
});
