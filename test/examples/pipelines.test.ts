import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { actionlint } from "../../tools/actionlint/binary";
import { freshKey, startBind } from "../support/bind";
import { CLI_PATH, cliProcess } from "../support/cli";
import { gitIn, repository } from "../support/git";
import { run } from "../support/pulumi";
import { scratch } from "../support/scratch";
import { startGithub } from "./ci/github";
import { startGitlab } from "./ci/gitlab";
import { examplePath, type Pull } from "./ci/host";

const reader = freshKey("reader");
let bind, npmFiles;
beforeAll(async () => {
  const config = 'allow-update { key "deploy"; }; allow-transfer { key "deploy"; key "reader"; };';
  const zone = { config, records: "foreign A 192.0.2.99" };
  bind = await startBind({ zones: { "github.test": zone, "gitlab.test": zone }, keys: [reader] });
  npmFiles = await projectWithDnsform();
});
afterAll(() => bind.stop());

/** The files from which `npm ci`, offline, installs this checkout's command. */
async function projectWithDnsform() {
  const folder = scratch({
    "package/package.json": JSON.stringify({
      name: "pulumi-dnsform",
      version: "1.0.0",
      bin: { dnsform: "bin.js" },
    }),
    "package/bin.js": `#!/usr/bin/env node\nrequire(${JSON.stringify(CLI_PATH)});\n`,
    "package.json": JSON.stringify({ dependencies: { "pulumi-dnsform": "file:dnsform.tgz" } }),
  });
  await run("tar", ["czf", "dnsform.tgz", "package"], folder);
  await run(
    "npm",
    ["install", "--offline", "--package-lock-only", "--no-audit", "--no-update-notifier"],
    folder,
  );
  const names = ["package.json", "package-lock.json", "dnsform.tgz"];
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))]));
}

const manifest = (zone, acl = []) => ({
  "dnsform.yaml": stringify({
    backends: {
      bind: {
        ...bind.backend,
        key: { name: "deploy", secret: { env: "DNS_KEY" } },
        transfer: { key: { name: "reader", secret: { env: "DNS_READ_KEY" } } },
      },
    },
    groups: { web: { admins: ["wendy"] }, db: { admins: ["dan"] } },
    zones: { [zone]: { shared: true, acl, recordsFrom: ["teams/web.yaml", "teams/db.yaml"] } },
  }),
});

/** A team's file, from the last byte of each name's address. */
const team = (name, hosts, ownerGroup = name) => ({
  [`teams/${name}.yaml`]: stringify(
    Object.fromEntries(
      Object.entries(hosts).map(([host, last]) => [host, { A: { values: `192.0.2.${last}`, ownerGroup } }]),
    ),
  ),
});

/** A repository whose first revision the operator has applied and tagged. */
async function setUp(zone, startHost) {
  const { folder, git, commit } = repository();
  const origin = scratch();
  gitIn(origin, "init", "--bare", "-b", "main");
  const variables = { DNS_READ_KEY: reader.secret, VERIFY_FLAGS: `--server ${bind.server}` };
  const guarded = { DNS_KEY: bind.key.secret };
  const byHand = async (...args) => {
    const env = { ...variables, ...guarded, DNSFORM_STORE: join(scratch(), "store.db") };
    expect(await cliProcess(args, { cwd: folder, env })).toMatchObject({ status: 0 });
  };
  commit({
    ...npmFiles,
    ...manifest(zone),
    ...team("web", { www: 1, a: 2, b: 3, c: 4 }),
    ...team("db", { db: 10 }),
  });
  await byHand("apply", "--yes");
  git("tag", "dns-applied");
  git("push", origin, "main", "dns-applied");

  const pulls: Pull[] = [];
  const publish = () => (git("push", origin, "main"), git("rev-parse", "main"));
  return {
    folder,
    git,
    commit,
    guarded,
    byHand,
    publish,
    host: await startHost({ origin, pulls, variables, guarded }),
    applied: () => gitIn(origin, "rev-parse", "dns-applied"),
    open(author, files = {}, adjust = () => undefined) {
      const number = pulls.length + 1;
      git("checkout", "-b", `change-${number}`, "main");
      commit(files);
      adjust();
      pulls.push({ number, author, head: commit() });
      git("push", origin, `change-${number}`);
      git("checkout", "main");
      return pulls.at(-1);
    },
    merge(pull) {
      git("merge", "--no-ff", "--no-edit", pull.head);
      return (pull.merged = publish());
    },
    async live() {
      const lines = (await bind.axfr(zone)).filter(
        (line) => line.includes(" A ") && !/^(ns1|foreign)\./.test(line),
      );
      return Object.fromEntries(lines.map((line) => [line.split(".")[0], Number(line.split(".").at(-1))]));
    },
  };
}

const passed = (pattern = /(?:)/) => ({ ok: true, log: expect.stringMatching(pattern) });
const failed = (pattern) => ({ ok: false, log: expect.stringMatching(pattern) });
const NOTHING_TO_DO = passed(/Nothing to do/);

test("the GitHub workflow passes actionlint", async () => {
  expect(await run(actionlint(), [examplePath("github-actions.yml")], scratch())).toBe("");
}, 600_000);

describe.each([
  ["github", startGithub, /no plan that was made/],
  ["gitlab", startGitlab, /dan may not/],
])("the %s pipeline", (name, startHost, answerToForgery) => {
  // One story: each test goes on from the one before.
  const zone = `${name}.test`;
  let world, host;
  beforeAll(async () => ({ host } = world = await setUp(zone, startHost)));
  afterAll(() => host.stop());

  async function planned(author, files?) {
    const pull = world.open(author, files);
    const job = await host.plan(pull);
    expect(job).toMatchObject(passed());
    return Object.assign(pull, { report: job.report });
  }

  test("of two open pull requests, a merge applies its own plan, or says how to plan again", async () => {
    const web = await planned("wendy", team("web", { www: 5, b: 3, c: 4 }));
    const db = await planned("dan", team("db", { db: 10, replica: 11 }));
    expect(web.report).toContain(`- a.${zone}.`);
    expect(await host.push(world.merge(web))).toMatchObject(passed(/Verified/));
    expect(await world.live()).toEqual({ www: 5, b: 3, c: 4, db: 10 });

    expect(await host.push(world.merge(db))).toMatchObject(failed(/To plan again/));
    expect(world.applied()).toBe(web.merged);
    const again = await planned("dan");
    expect(await host.push(world.merge(again))).toMatchObject(passed());
    expect(await world.live()).toEqual({ www: 5, b: 3, c: 4, db: 10, replica: 11 });
    expect(world.applied()).toBe(again.merged);
  });

  test("a push that declares nothing new has nothing to do", async () => {
    const text = readFileSync(join(world.folder, "dnsform.yaml"), "utf8");
    world.commit({ "README.md": "Ours", "dnsform.yaml": `# Ours\n${text}` });
    expect(await host.push(world.publish())).toMatchObject(NOTHING_TO_DO);
  });

  test("a pull request's job has no write key, runs none of its code, and refuses another team's set", async () => {
    const trace = join(scratch(), "trace");
    const files = {
      ...team("web", { www: 66, b: 3, c: 4 }, "db"),
      "package.json": JSON.stringify({
        ...JSON.parse(npmFiles["package.json"]),
        scripts: { preinstall: `touch ${trace}` },
      }),
      "node_modules/.bin/dnsform": `#!/bin/sh\ntouch ${trace}\n`,
      ".dnsform/store.db": "The change's own",
    };
    const pull = world.open("dan", files, () =>
      chmodSync(join(world.folder, "node_modules/.bin/dnsform"), 0o755),
    );
    const job = await host.plan(pull);
    expect(job).toMatchObject(failed(/dan may not update www/));
    expect(job.exposed).toContain(reader.secret);
    expect(job.exposed).not.toContain(bind.key.secret);
    expect(existsSync(trace)).toBe(false);
  });

  test("a right that a change gives itself never counts, even if it is merged with a plan of its own making", async () => {
    const before = world.applied();
    const grant = world.open("dan", manifest(zone, [{ user: "dan", accessLevel: "Delete" }]));
    world.merge(grant);
    const path = join(scratch(), "plan.json");
    await world.byHand("plan", "--out", path);
    host.plant(grant, before, readFileSync(path, "utf8"));
    expect(await host.push(grant.merged)).toMatchObject(failed(answerToForgery));
    const use = world.open("dan", team("web", { www: 66, b: 3, c: 4 }));
    expect(await host.plan(use)).toMatchObject(failed(/dan may not update www/));
    expect(world.applied()).toBe(before);
    world.git("revert", "--no-edit", "--mainline", "1", grant.merged);
    world.publish();
  });

  test("after a failed apply and a skipped one, drift reports their deletions and the next merge makes them", async () => {
    const before = world.applied();
    const failing = await planned("wendy", team("web", { www: 5, c: 4 }));
    world.guarded.DNS_KEY = freshKey("wrong").secret;
    expect(await host.push(world.merge(failing))).toMatchObject(failed(/To plan again/));
    world.guarded.DNS_KEY = bind.key.secret;
    const skipped = world.merge(world.open("wendy", team("web", { www: 5 })));
    expect(world.applied()).toBe(before);
    const drift = await host.nightly();
    expect(drift.ok).toBe(false);
    for (const set of ["b", "c"]) expect(drift.report).toContain(`${set}.${zone}.`);

    const last = await planned("wendy", team("web", { www: 5, shop: 6 }));
    expect(await host.push(world.merge(last))).toMatchObject(passed());
    expect(await host.push(skipped)).toMatchObject(NOTHING_TO_DO);
    expect(await world.live()).toEqual({ www: 5, shop: 6, db: 10, replica: 11 });
    expect(await bind.dig(`foreign.${zone}`, "A")).toEqual(["192.0.2.99"]);
    expect(world.applied()).toBe(world.git("rev-parse", "main"));
    expect(await host.nightly()).toMatchObject(passed());
  });
});
