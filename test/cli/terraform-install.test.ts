import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../tools/run";
import { cli } from "../support/cli";
import { scratch, writeFiles } from "../support/scratch";

const VERSION = "terraform.d/plugins/terraform.local/dnsform/dnsform/0.1.0";
const LAUNCHER = `${VERSION}/linux_amd64/terraform-provider-dnsform_v0.1.0`;
const install = (folder) => cli(["terraform", "install", folder]);
const packageThatSays = (text) => ({
  "node_modules/pulumi-dnsform/dist/terraform.js": `console.log("${text}")`,
});
const launch = (folder, cwd = folder, env = process.env) =>
  spawnSync(join(folder, LAUNCHER), { cwd, env, encoding: "utf8" });

async function installed(files = {}) {
  const top = scratch({ "it's a $folder/main.tf": "", ...files });
  const folder = join(top, "it's a $folder");
  expect(await install(folder)).toMatchObject({ status: 0, stderr: "" });
  return folder;
}

test("what a lock file hashes is the same on every platform, and in every release", async () => {
  const versions = join(await installed(), VERSION);
  const platforms = readdirSync(versions);
  expect(platforms).toEqual(expect.arrayContaining(["darwin_arm64", "linux_amd64", "linux_arm64"]));
  const sha256 = (data, encoding) => createHash("sha256").update(data).digest(encoding);
  for (const folder of platforms.map((platform) => join(versions, platform))) {
    const lines = readdirSync(folder).map(
      (name) => `${sha256(readFileSync(join(folder, name)), "hex")}  ${name}\n`,
    );
    // Users have committed this. If it changes, their terraform init fails.
    expect(`h1:${sha256(lines.join(""), "base64")}`).toBe("h1:ydOyBCH/rskQylTCVK0tDWR4jnhqsWOjt+y/7L/7iOw=");
  }
});

test("the project's own package is started, so that an upgrade needs no new install", async () => {
  const folder = await installed(packageThatSays("old"));
  expect(launch(folder).stdout).toBe("old\n");
  writeFiles(join(folder, ".."), packageThatSays("new"));
  expect(launch(folder).stdout).toBe("new\n");
});

test("a launcher that a plugin cache or a mirror shares starts the package of the project that runs it", async () => {
  const [first, second] = [
    await installed(packageThatSays("first")),
    await installed(packageThatSays("second")),
  ];
  expect(launch(first, second).stdout).toBe("second\n");
  expect(launch(first, scratch()).stdout).toBe("first\n");
});

test("what is missing is named on the line that Terraform shows", async () => {
  const folder = await installed();
  const starter = join(folder, "terraform.d/dnsform.cjs");
  const failure = (text) => ({ status: 1, stdout: expect.stringContaining(text) });
  expect(launch(folder, folder, { PATH: scratch() })).toMatchObject(failure("needs node on PATH"));
  writeFileSync(starter, readFileSync(starter, "utf8").replace(ROOT, "/on/another/machine"));
  expect(launch(folder)).toMatchObject(failure("run npm install"));
  rmSync(starter);
  expect(launch(folder)).toMatchObject(failure("run dnsform terraform install"));
});

test("a second install mends the first, and leaves other providers", async () => {
  const folder = await installed(packageThatSays("fine"));
  writeFiles(folder, { [LAUNCHER]: "broken", "terraform.d/plugins/other": "theirs" });
  await install(folder);
  expect(launch(folder).stdout).toBe("fine\n");
  expect(readdirSync(join(folder, "terraform.d/plugins"))).toEqual(["other", "terraform.local"]);
});

test.each([
  ["missing", {}, /missing: there is no such folder/],
  [".", { "terraform.d": "a file" }, /cannot be written \(EEXIST\)/],
])("a folder that cannot take it is an error: %s", async (name, files, error) => {
  expect(await install(join(scratch(files), name))).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(error),
  });
});

test("Windows is refused before anything is written", async () => {
  const [folder, { platform }] = [scratch(), process];
  Object.defineProperty(process, "platform", { value: "win32" });
  try {
    for (const result of [await install(folder), await cli(["init", "--terraform", folder])])
      expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining("in WSL") });
  } finally {
    Object.defineProperty(process, "platform", { value: platform });
  }
  expect(readdirSync(folder)).toEqual([]);
});

test("init --terraform installs too, and never replaces a main.tf", async () => {
  const [fresh, taken] = [scratch(), scratch({ "main.tf": "# mine" })];
  expect(await cli(["init", "--terraform", fresh])).toMatchObject({ status: 0, stderr: "" });
  expect(existsSync(join(fresh, LAUNCHER))).toBe(true);
  expect(readFileSync(join(fresh, ".gitignore"), "utf8")).toMatch(/^\*\.tfstate\*$/m);
  expect(await cli(["init", "--terraform", taken])).toMatchObject({ status: 1 });
  expect(readdirSync(taken)).toEqual(["main.tf"]);
});
