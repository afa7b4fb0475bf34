import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { runInNewContext } from "node:vm";
import { scratch } from "../../support/scratch";
import { type Host, newRunner, readExample, type Setup, startApi } from "./host";

const REPOSITORY = "team/dns";
const TOKEN = "github-token";

/** The three uses that the workflow has for `gh`. */
const GH = `#!/bin/bash -e
set -o pipefail
get() { curl -fsS --header "Authorization: Bearer $GH_TOKEN" "$GITHUB_API_URL/$1" "\${@:2}"; }
case "$*" in
  "api "*" --jq "*) get "$2" | jq -r "$4" ;;
  "run download "*" --repo ${REPOSITORY} --name "*" --dir "*) get "download/$3/$7" --output "$9/plan.json" ;;
  "pr comment "*" --repo ${REPOSITORY} --body-file "*) cp "$7" "$HOME/comment" ;;
  *) exit 64 ;;
esac`;

export async function startGithub({ origin, pulls, variables, guarded }: Setup): Promise<Host> {
  const workflow = readExample("github-actions.yml");
  const tools = scratch();
  writeFileSync(join(tools, "gh"), GH, { mode: 0o755 });
  /** Each comes from a run of its own, whose ID is its index. */
  const artifacts: { name: string; event: string; text: string }[] = [];
  const api = await startApi(TOKEN, {
    [`GET /repos/${REPOSITORY}/commits/(\\w+)/pulls`]: (_, commit) =>
      pulls
        .filter(({ merged }) => merged === commit)
        .map(({ number, head, author }) => ({
          number,
          merged_at: "today",
          head: { sha: head },
          user: { login: author },
        })),
    [`GET /repos/${REPOSITORY}/actions/artifacts`]: (query) => ({
      artifacts: artifacts.flatMap(({ name }, id) =>
        name === query.get("name") ? { id, workflow_run: { id } } : [],
      ),
    }),
    [`GET /repos/${REPOSITORY}/actions/runs/(\\d+)`]: (_, id) => ({ event: artifacts[id].event }),
    "GET /download/(\\d+)/(.+)": (_, id, name) =>
      artifacts[id].name === name ? artifacts[id].text : undefined,
  });

  async function trigger(event_name: string, sha: string, event = {}) {
    const { home, job, checkOut, shell } = newRunner();
    const temp = scratch();
    const context = {
      github: { event_name, event, repository: REPOSITORY, token: TOKEN },
      runner: { temp },
      vars: variables,
      secrets: variables,
      steps: {},
      cancelled: () => false,
      failure: () => !job.ok,
    };
    // The expressions that the workflow uses read the same in JavaScript.
    const evaluate = (text) => runInNewContext(text.replace(/^\$\{\{(.*)}}$/, "$1"), context);
    const fill = (map = {}) =>
      Object.fromEntries(
        Object.entries(map).map(([key, value]) => [
          key,
          String(value).replace(/\$\{\{.*?}}/g, (text) => evaluate(text) ?? ""),
        ]),
      );
    const [definition, ...others] = Object.keys(workflow.jobs)
      .map((name) => workflow.jobs[name])
      .filter((each) => evaluate(each.if));
    expect([event_name in workflow.on, others]).toEqual([true, []]);
    if (definition.environment === "dns") context.secrets = { ...variables, ...guarded };

    const files = scratch({ env: "", path: "" });
    const linesOf = (name) => readFileSync(join(files, name), "utf8").split("\n").filter(Boolean);
    const pairsOf = (name) => Object.fromEntries(linesOf(name).map((line) => line.split(/=(.*)/, 2)));
    for (const step of definition.steps) {
      const { if: condition = "true", id = "", uses, run } = step;
      writeFileSync(join(files, "output"), "");
      context.steps[id] = { outputs: {} };
      if (!(job.ok || condition.includes("()")) || !evaluate(condition)) continue;
      const inputs = fill(step.with);
      if (uses?.startsWith("actions/checkout@")) {
        expect(inputs["fetch-depth"]).toBe("0");
        checkOut(origin, inputs.ref ? `origin/${inputs.ref}` : sha);
      } else if (uses?.startsWith("actions/upload-artifact@")) {
        job.report = readFileSync(inputs.path, "utf8");
        artifacts.push({ name: inputs.name, event: event_name, text: job.report });
      } else {
        await shell(run, {
          ...fill({ ...workflow.env, ...definition.env, ...step.env }),
          ...pairsOf("env"),
          PATH: [...linesOf("path"), tools, process.env.PATH].join(delimiter),
          RUNNER_TEMP: temp,
          GITHUB_API_URL: api.url,
          GITHUB_REPOSITORY: REPOSITORY,
          GITHUB_SHA: sha,
          GITHUB_ENV: join(files, "env"),
          GITHUB_PATH: join(files, "path"),
          GITHUB_OUTPUT: join(files, "output"),
        });
        context.steps[id].outputs = pairsOf("output");
      }
    }
    if (existsSync(join(home, "comment"))) job.report = readFileSync(join(home, "comment"), "utf8");
    return job;
  }

  return {
    plan: ({ number, author, head }) =>
      trigger("pull_request_target", "origin/main", {
        number,
        pull_request: { user: { login: author }, head: { sha: head, repo: { full_name: REPOSITORY } } },
      }),
    push: (commit) => trigger("push", commit),
    nightly: () => trigger("schedule", "origin/main"),
    plant: ({ number, head }, applied, text) =>
      void artifacts.push({ name: `plan-${number}-${head}-${applied}`, event: "pull_request", text }),
    stop: api.stop,
  };
}
