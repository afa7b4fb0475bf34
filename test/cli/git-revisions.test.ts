import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { cli, cliProcess } from "../support/cli";
import { gitIn, repository } from "../support/git";
import { scratch } from "../support/scratch";

const zone = (settings = "") => `zones: { example.test: { ${settings} } }\n`;
const from = (...paths) => zone(`recordsFrom: [${paths.join(", ")}]`);
const failure = (pattern) => ({ status: 1, stderr: expect.stringMatching(pattern) });
const run = (file, ...args) => cli([...args, "-f", file, "--store", join(scratch(), "store.db")]);
const compare = (file, revision = "HEAD") =>
  run(file, "validate", "--previous", `git:${revision}`, "--detailed-exitcode");

/** Each deletion that the revision calls for, where the zone has these names and the manifest now has none. */
async function deletions(file, revision = "HEAD") {
  const { stdout, stderr } = await run(file, "plan", "--previous", `git:${revision}`, "--format", "json");
  expect(stderr).not.toContain("error");
  return JSON.parse(stdout)
    .changes.filter(({ action }) => action === "delete")
    .map(({ name }) => name.split(".")[0])
    .sort();
}

function committed(files = { "dnsform.yaml": zone() }) {
  const repo = repository();
  repo.commit(files);
  return { ...repo, file: join(repo.folder, "dnsform.yaml") };
}

describe("a revision supplies every file that its manifest names", () => {
  test.each([
    ["a file", "infra/dns/dnsform.yaml"],
    ["a folder", "infra/dns"],
  ])("where -f is %s, from any directory", async (_, path) => {
    const repo = repository();
    repo.write({
      "infra/dns/dnsform.yaml": from(
        "own.yaml",
        "../../teams/é web.yaml",
        "db/main.zone",
        "link/linked.yaml",
      ),
      "infra/dns/own.yaml": "own: { A: 192.0.2.1 }",
      "teams/é web.yaml": "above: { A: 192.0.2.1 }",
      "teams/deep/linked.yaml": "linked: { A: 192.0.2.1 }",
      "infra/dns/db/main.zone": "master A 192.0.2.1\n$INCLUDE more.inc\n",
      "infra/dns/db/more.inc": "included A 192.0.2.1\n",
      ".gitignore": "zones/\n",
    });
    symlinkSync("../../teams/deep", join(repo.folder, "infra/dns/link"));
    repo.commit();
    const file = join(repo.folder, path);
    expect(await run(file, "apply", "--yes")).toMatchObject({ status: 0 });
    expect(await compare(file)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("same as git:HEAD"),
    });

    repo.git("rm", "-r", "teams", "infra/dns/db", "infra/dns/link", "infra/dns/own.yaml");
    repo.write({ "infra/dns/dnsform.yaml": zone() });
    expect(await deletions(file)).toEqual(["above", "included", "linked", "master", "own"]);
    expect(await compare(file)).toMatchObject({ status: 2, stdout: expect.stringContaining("differs from") });

    const elsewhere = scratch();
    symlinkSync(repo.folder, join(elsewhere, "clone"));
    for (const [cwd, relative] of [
      [join(repo.folder, "infra"), path.slice("infra/".length)],
      [elsewhere, `clone/${path}`],
    ]) {
      const args = [
        "drift",
        "-f",
        relative,
        "--store",
        join(elsewhere, "store.db"),
        "--previous",
        "git:HEAD",
      ];
      // As in a hook of another repository.
      const drift = await cliProcess([...args, "--policy-from", "git:main"], {
        cwd,
        env: { GIT_DIR: ".git" },
      });
      expect(drift).toMatchObject({ status: 2, stdout: expect.stringContaining("included.example.test.") });
    }
  });

  test("where a folder has many, which are read together", async () => {
    const files = Array.from({ length: 12 }, (_, n) => [
      `r${n}.yaml`,
      `h${n}: { TXT: "${"é".repeat(n + 1)}" }${"\n".repeat(n)}`,
    ]);
    const repo = committed({
      ...Object.fromEntries(files),
      "empty.yaml": "",
      "dnsform.yaml": from(...files.map(([name]) => name)),
    });
    expect(await compare(repo.file)).toMatchObject({ status: 0 });
    repo.write({ "r9.yaml": "h9: { TXT: other }" });
    expect(await compare(repo.file)).toMatchObject({ status: 2 });
  });

  test("in a submodule too, which must be checked out", async () => {
    const records = committed({ "web.yaml": "www: { A: 192.0.2.1 }" });
    const repo = committed({ "dnsform.yaml": from("team/web.yaml") });
    repo.git("-c", "protocol.file.allow=always", "submodule", "add", records.folder, "team");
    repo.commit();
    expect(await compare(repo.file)).toMatchObject({ status: 0 });
    repo.write({ "team/web.yaml": "www: { A: 192.0.2.2 }" });
    expect(await compare(repo.file)).toMatchObject({ status: 2 });
    repo.git("submodule", "deinit", "--force", "team");
    repo.write({ "dnsform.yaml": zone() });
    expect(await compare(repo.file)).toMatchObject(failure(/HEAD:team: this submodule is not checked out/));
  });

  test("whatever link the working tree has in its manifest's place", async () => {
    const rights = (user) => zone(`acl: [{ user: ${user}, accessLevel: Delete }]`);
    const repo = committed({ "dns/dnsform.yaml": rights("ann"), "dnsform.yaml": rights("eve") });
    rmSync(join(repo.folder, "dns"), { recursive: true });
    symlinkSync(".", join(repo.folder, "dns"));
    const file = join(repo.folder, "dns/dnsform.yaml");
    const { stdout } = await run(file, "access", "eve", "www.example.test", "A", "--policy-from", "git:HEAD");
    expect(stdout).toMatch(/^NoAccess/);
  });

  test("and serves a command that needs no manifest of its own", async () => {
    const { file } = committed({ "dnsform.yaml": zone("acl: [{ user: ann, accessLevel: Write }]") });
    rmSync(file);
    const { stdout } = await run(file, "access", "ann", "www.example.test", "A", "--policy-from", "git:HEAD");
    expect(stdout).toMatch(/^Write/);
  });
});

test("a trusted revision's zone files are the working tree's", async () => {
  const backends = "backends: { files: { type: zonefile, directory: served } }\n";
  const repo = committed({ "dns/dnsform.yaml": backends + zone() });
  repo.write({ "dns/dnsform.yaml": zone("records: { www: { A: 192.0.2.1 } }") });
  await run(join(repo.folder, "dns"), "apply", "--yes", "--policy-from", "git:HEAD");
  expect(readFileSync(join(repo.folder, "dns/served/example.test.zone"), "utf8")).toContain("192.0.2.1");
});

test.each([
  [{ "dns/dnsform.yaml": zone("ttl: soon") }, /^error: v1:dns\/dnsform.yaml:1:\d+: /],
  [{ "dns/dnsform.yaml": from("../r.yaml"), "r.yaml": "\nwww: { A: nope }" }, /^error: v1:r.yaml:2:\d+: /],
  [
    { "dns/dnsform.yaml": from("z"), "dns/z": "$INCLUDE i\n", "dns/i": "\n\nwww A nope\n" },
    /^error: v1:dns\/i:3:\d+: /,
  ],
  [
    { "dns/dnsform.yaml": from("z"), "dns/z": "$INCLUDE ../i\n", i: "www A 192.0.2.1\n" },
    /v1:dns\/z:1:.*outside v1:dns/,
  ],
  [{ "dns/dnsform.yaml": from("new.yaml") }, /v1:dns\/dnsform.yaml:1:\d+: there is no file v1:dns\/new.yaml/],
  [{ "dns/dnsform.yaml": from("loop.yaml") }, /there is no file v1:dns\/loop.yaml/],
  [{ "dns/dnsform.yaml": from("../../r.yaml") }, /outside the repository, so v1 does not hold it/],
])("an error in a revision names its place there: %#", async (files, message) => {
  const repo = committed(files);
  symlinkSync("loop.yaml", join(repo.folder, "dns/loop.yaml"));
  repo.git("tag", "-am", "Annotated", "v1", repo.commit());
  repo.write({ "dns/dnsform.yaml": zone(), "dns/new.yaml": "{}" });
  const result = await compare(join(repo.folder, "dns/dnsform.yaml"), "v1");
  expect(result).toMatchObject(failure(message));
  expect(result.stderr).not.toContain(repo.folder);
});

describe.each(["--previous", "--policy-from"])("%s says plainly that", (flag) => {
  const plan = (file, revision) => run(file, "plan", flag, `git:${revision}`);

  test("a revision is unknown, whatever it looks like", async () => {
    const { file, folder } = committed();
    for (const revision of [
      "nope",
      "HEAD~1",
      "0".repeat(40),
      "HEAD:dnsform.yaml",
      "--help",
      `--output=${folder}/out`,
    ])
      expect(await plan(file, revision)).toMatchObject(
        failure(/error: git:.*: the repository has no such revision/),
      );
    for (const revision of ["", "nope\nHEAD"])
      expect(await plan(file, revision)).toMatchObject(failure(/names no revision/));
    expect(readdirSync(folder).sort()).toEqual([".git", "dnsform.yaml"]);
  });

  test("a tag has taken a branch's name", async () => {
    const { file, git } = committed();
    git("tag", "main");
    expect(await plan(file, "main")).toMatchObject(failure(/several revisions of this name/));
    expect(await plan(file, "refs/heads/main")).toMatchObject({ status: 0 });
  });

  test("a clone is shallow, where that matters", async () => {
    const repo = committed();
    repo.commit();
    const clone = scratch();
    gitIn(clone, "clone", "--depth=1", `file://${repo.folder}`, ".");
    expect(await plan(clone, "HEAD~1")).toMatchObject(failure(/shallow.*fetch-depth: 0/s));
    expect(await plan(clone, "HEAD")).toMatchObject({ status: 0 });
  });

  test("a partial clone lacks a file, and does not fetch it", async () => {
    const repo = committed();
    repo.commit({ "dnsform.yaml": zone("ttl: 60") });
    repo.git("config", "uploadpack.allowFilter", "true");
    const clone = scratch();
    gitIn(clone, "clone", "--filter=blob:none", `file://${repo.folder}`, ".");
    expect(await plan(clone, "HEAD~1")).toMatchObject(
      failure(/HEAD~1:dnsform.yaml: git cannot read it.*whole clone/s),
    );
  });

  test("there is no repository", async () => {
    expect(await plan(scratch({ "dnsform.yaml": zone() }), "HEAD")).toMatchObject(
      failure(/not in a git repository/),
    );
  });

  test("git is missing", async () => {
    const result = await cliProcess(["plan", flag, "git:HEAD"], {
      cwd: committed().folder,
      env: { PATH: scratch() },
    });
    expect(result).toMatchObject(failure(/no git command on PATH/));
  });
});

test.each(["dns/dnsform.yaml", "dns"])(
  "%s, where it did not exist yet, declared nothing and grants nothing",
  async (path) => {
    const repo = committed({ "dns/README": "Soon" });
    repo.write({ "dns/dnsform.yaml": zone("acl: [{ user: eve, accessLevel: Delete }]") });
    const file = join(repo.folder, path);
    expect(await run(file, "apply", "--yes", "--as", "eve", "--policy-from", "git:HEAD")).toMatchObject(
      failure(`HEAD:${path}: the manifest did not exist yet, so nothing grants any rights`),
    );
    expect(await compare(file)).toMatchObject({ status: 2 });
    expect(await run(file, "apply", "--yes", "--previous", "git:HEAD")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("counts as its first run"),
    });
  },
);

test("no hook, filter or replacement has a say", async () => {
  const repo = committed({ "dnsform.yaml": zone(), ".gitattributes": "* filter=spy diff=spy\n" });
  const first = repo.git("rev-parse", "HEAD");
  repo.git("replace", first, repo.commit({ "dnsform.yaml": zone("manage: all") }));
  repo.write({ "dnsform.yaml": zone() });
  const [spy, trace] = [join(scratch(), "spy"), join(scratch(), "trace")];
  writeFileSync(spy, `#!/bin/sh\ntouch ${trace}\n`, { mode: 0o755 });
  for (const key of ["filter.spy.smudge", "filter.spy.clean", "diff.spy.textconv", "core.fsmonitor"])
    repo.git("config", key, spy);
  mkdirSync(join(repo.folder, ".git/hooks"), { recursive: true });
  for (const hook of ["post-checkout", "post-index-change", "reference-transaction"])
    symlinkSync(spy, join(repo.folder, ".git/hooks", hook));
  expect(await compare(repo.file, first)).toMatchObject({ status: 0 });
  expect(await compare(repo.file, ":dnsform.yaml")).toMatchObject({ status: 1 });
  expect(existsSync(trace)).toBe(false);
});

test("validate tells a change of backend or notifier from no change, and needs something to compare with", async () => {
  const repo = committed();
  for (const more of [
    "backends: { files: { type: zonefile, directory: other } }",
    "notify: { webhook: { url: { env: U } } }",
  ]) {
    repo.write({ "dnsform.yaml": zone() + more });
    expect(await compare(repo.file)).toMatchObject({ status: 2 });
  }
  expect(await run(repo.file, "validate", "--previous", "git:HEAD")).toMatchObject({ status: 0 });
  expect(await run(repo.file, "validate", "--detailed-exitcode")).toMatchObject(failure(/add --previous/));
});
