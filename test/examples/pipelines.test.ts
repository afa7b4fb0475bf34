import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse, stringify } from "yaml";
import { startBind } from "../support/bind";
import { CLI_PATH } from "../support/cli";
import { run } from "../support/pulumi";
import { scratch, writeFiles } from "../support/scratch";

let bind;
beforeAll(
  async () =>
    (bind = await startBind({
      zones: { "github.test": "old A 192.0.2.1", "gitlab.test": "old A 192.0.2.1" },
    })),
);
afterAll(() => bind.stop());

const read = (file) => parse(readFileSync(join(__dirname, "../../examples/pipelines", file), "utf8"));
const github = (job) => read("github-actions.yml").jobs[job].steps.flatMap((step) => step.run ?? []);
const gitlab = (job) => read("gitlab-ci.yml")[job].script;

test.each([
  ["github", github, ["plan", "apply"]],
  ["gitlab", gitlab, ["plan", "save", "apply"]],
])(
  "the %s pipeline plans, applies and finds drift, each job on a fresh runner",
  async (host, commandsOf, jobs) => {
    const zone = `${host}.test`;
    const repository = scratch();
    const git = (...args) =>
      run("git", ["-c", "user.name=test", "-c", "user.email=test@example.test", ...args], repository);
    const commit = async (records) => {
      const backends = {
        bind: { ...bind.backend, key: { name: bind.key.name, secret: { env: "DNS_KEY" } } },
      };
      writeFiles(repository, {
        "dnsform.yaml": stringify({
          backends,
          groups: { ops: { admins: ["ann"] } },
          zones: { [zone]: { adminGroup: "ops", records } },
        }),
      });
      await git("add", ".");
      await git("commit", "-m", "Change");
      return (await git("rev-parse", "HEAD")).trim();
    };
    await git("init", "-b", "main");
    const base = await commit({ old: { A: "192.0.2.1" } });
    await git("update-ref", "refs/remotes/origin/main", base);
    await commit({ www: { A: "192.0.2.2" } });

    const shas = { BEFORE: base, CI_MERGE_REQUEST_DIFF_BASE_SHA: base, CI_COMMIT_BEFORE_SHA: base };
    const env = {
      PATH: process.env.PATH,
      DNS_KEY: bind.key.secret,
      AUTHOR: "ann",
      GITLAB_USER_LOGIN: "ann",
      VERIFY_FLAGS: `--server ${bind.server}`,
      ...shas,
    };
    const job = async (name) => {
      const runner = scratch();
      cpSync(repository, runner, { recursive: true });
      const commands = commandsOf(name).filter((command) => /^(git|npx) /.test(command));
      await run(
        "bash",
        ["-ec", commands.join("\n").replaceAll("npx dnsform", `node ${CLI_PATH}`)],
        runner,
        env,
      );
      for (const artifact of ["plan.json", "plan.md"])
        if (existsSync(join(runner, artifact))) cpSync(join(runner, artifact), join(repository, artifact));
    };
    for (const name of [...jobs, "drift"]) await job(name);
    expect(readFileSync(join(repository, "plan.md"), "utf8")).toContain(`- old.${zone}.`);
    expect([await bind.dig(`www.${zone}`, "A"), await bind.dig(`old.${zone}`, "A")]).toEqual([
      ["192.0.2.2"],
      [],
    ]);
    await bind.nsupdate(zone, `delete www.${zone} A`);
    await expect(job("drift")).rejects.toThrow("ended with 2");
  },
);
