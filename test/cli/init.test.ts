import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../tools/run";
import { cli } from "../support/cli";
import { scratch } from "../support/scratch";

const INSTALLED = { "package.json": '{ "dependencies": { "pulumi-dnsform": "file:dnsform.tgz" } }' };
const init = (folder, ...flags) => cli(["init", folder, ...flags]);
const read = (...path) => readFileSync(join(...path), "utf8");
const listing = (folder) => readdirSync(folder, { recursive: true }).sort();

test("writes a manifest that applies to a zone file, and then plans nothing", async () => {
  const folder = join(scratch(), "new/dns");
  expect(await init(folder)).toMatchObject({ status: 0, stderr: "" });
  expect(listing(folder)).toEqual([".gitignore", "dnsform.yaml"]);
  const file = ["-f", join(folder, "dnsform.yaml")];
  expect(await cli(["apply", "--yes", ...file])).toMatchObject({ status: 0, stderr: "" });
  expect(read(folder, "zones/example.test.zone")).toMatch(/^www\s.*192\.0\.2\.1$/m);
  expect((await cli(["plan", "--detailed-exitcode", ...file])).status).toBe(0);
});

test.each([
  ["github", ".github/workflows/dns.yml", "github-actions.yml"],
  ["gitlab", ".gitlab-ci.yml", "gitlab-ci.yml"],
])("--ci %s writes the example pipeline, and a manifest with its keys", async (service, path, example) => {
  const folder = scratch({ ...INSTALLED, ".git/HEAD": "" });
  expect(await init(folder, "--ci", service)).toMatchObject({ status: 0, stderr: "" });
  expect(read(folder, path)).toBe(read(ROOT, "examples/pipelines", example));
  expect(read(folder, "dnsform.yaml")).toMatch(/env: DNS_KEY\b.*env: DNS_READ_KEY\b/s);
  expect(await cli(["validate", "-f", join(folder, "dnsform.yaml")])).toMatchObject({
    status: 0,
    stderr: "",
  });
});

test("its next steps begin in the new folder, where > dnsform.yaml replaces no other manifest", async () => {
  const folder = join(scratch(), "new");
  expect((await init(folder)).stdout).toContain(`Next, in ${folder}:`);
});

test("--ci gives no step that would lose the pipeline's keys, and names them to a manifest that was kept", async () => {
  expect((await init(scratch(), "--ci", "github")).stdout).not.toContain("> dnsform.yaml");
  const { stdout } = await init(scratch({ "dnsform.yaml": "{}" }), "--ci", "github");
  expect(stdout).toMatch(/dnsform\.yaml.*DNS_KEY.*DNS_READ_KEY/);
});

test("a second run keeps what the first wrote", async () => {
  const folder = scratch(INSTALLED);
  await init(folder, "--pulumi");
  const { status, stdout } = await init(folder, "--pulumi");
  expect([status, stdout.match(/^(Kept|Created)/gm)]).toEqual([0, ["Kept", "Kept", "Kept", "Kept"]]);
});

test("adds to a project, and says what its .gitignore lacks", async () => {
  const own = { "dnsform.yaml": "{}", ".gitignore": "/node_modules\r\n*.keytab\r\n# *.key\r\n" };
  const folder = scratch({ ...INSTALLED, ...own });
  expect(await init(folder, "--pulumi")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/add the lines \.dnsform\/, \*\.key$/m),
  });
  for (const [name, text] of Object.entries(own)) expect(read(folder, name)).toBe(text);
  expect(listing(folder)).toEqual(expect.arrayContaining(["Pulumi.yaml", "index.ts"]));
});

test.each([
  ["dnsform.yaml", []],
  ["dnsform.yml", []],
  ["Pulumi.yml", ["--pulumi"]],
  ["Pulumi.json", ["--pulumi"]],
  ["index.ts", ["--pulumi", "--ci", "github"]],
  [".gitlab-ci.yml", ["--pulumi", "--ci", "gitlab"]],
])("writes nothing if %s is in the way", async (name, flags) => {
  const folder = scratch({ [name]: "mine" });
  expect(await init(folder, ...flags)).toEqual({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining(`${name}: this exists already`),
  });
  expect([listing(folder), read(folder, name)]).toEqual([[name], "mine"]);
});

test("takes its files and folders back if a later file fails, and follows no link", async () => {
  const folder = scratch();
  symlinkSync("elsewhere", join(folder, "index.ts"));
  expect(await init(folder, "--ci", "github", "--pulumi")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("index.ts: the file cannot be created (EEXIST)"),
  });
  expect(listing(folder)).toEqual(["index.ts"]);
});

test("refuses a file in place of the folder", async () => {
  const { status, stderr } = await init(join(scratch({ taken: "" }), "taken"));
  expect([status, stderr]).toEqual([1, expect.stringContaining("cannot be created (ENOTDIR)")]);
});

test("warns of a pipeline that would not run", async () => {
  const top = scratch();
  mkdirSync(join(top, ".git"));
  const { stderr } = await init(join(top, "dns"), "--ci", "github");
  expect(stderr).toContain("needs pulumi-dnsform among the project's packages");
  expect(stderr).toContain(`only from the top of its repository, which is ${top}`);
});

describe("a missing manifest", () => {
  const WAYS_IN = /dnsform init.*dnsform import ZONE --server HOST --key FILE/;

  test.each(["validate", "plan", "apply", "drift", "verify", "history", "sync", "watch", "serve"])(
    "makes %s point to init and import",
    async (command) => {
      const { status, stderr } = await cli([command, "-f", join(scratch(), "dnsform.yaml")]);
      expect([status, stderr]).toEqual([1, expect.stringMatching(WAYS_IN)]);
    },
  );

  test("may be the empty file that a failed import leaves", async () => {
    const { stderr } = await cli(["plan", "-f", join(scratch({ "dnsform.yaml": "" }), "dnsform.yaml")]);
    expect(stderr).toMatch(/the file is empty.*an import into it failed/s);
  });

  test("may be there as .yml", async () => {
    const folder = scratch({ "dnsform.yml": "{}" });
    const { stderr } = await cli(["plan", "-f", join(folder, "dnsform.yaml")]);
    expect(stderr).toContain(`-f ${join(folder, "dnsform.yml")}`);
  });

  test.each(["", "deploy:", "hmac-sha256:deploy:"])(
    "import --key %sSECRET is refused unprinted",
    async (start) => {
      const secret = Buffer.alloc(32, 251).toString("base64");
      const { status, stderr } = await cli([
        "import",
        "a.test",
        "--server",
        "127.0.0.1:1",
        "--key",
        start + secret,
      ]);
      expect([status, stderr]).toEqual([1, expect.stringContaining("--key names no file")]);
      expect(stderr).not.toContain(secret.slice(2, 20));
    },
  );

  test("may be an empty folder", async () => {
    expect((await cli(["plan", "-f", scratch()])).stderr).toMatch(WAYS_IN);
  });

  test("is not a missing file of records, nor an earlier manifest", async () => {
    const folder = scratch({ "a.yaml": "zones: { a.test: { recordsFrom: gone } }", "b.yaml": "{}" });
    for (const args of [
      [join(folder, "a.yaml")],
      [join(folder, "b.yaml"), "--previous", join(folder, "gone")],
    ]) {
      const { status, stderr } = await cli(["plan", "-f", ...args]);
      expect([status, stderr]).toEqual([1, expect.not.stringMatching(WAYS_IN)]);
    }
  });
});
