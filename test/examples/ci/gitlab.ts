import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { gitIn } from "../../support/git";
import { type Host, newRunner, readExample, type Setup, startApi } from "./host";

const TOKEN = "gitlab-token";

export async function startGitlab({ origin, pulls, variables, guarded }: Setup): Promise<Host> {
  const { variables: declared, default: defaults, ...jobs } = readExample("gitlab-ci.yml");
  /** The latest pipeline of each merge request. It and its one job have the request's number as their ID. */
  const pipelines = new Map<string, { ok: boolean; artifacts: Record<string, string> }>();
  const api = await startApi(TOKEN, {
    "GET /projects/1/repository/commits/(\\w+)/merge_requests": (_, commit) =>
      pulls.filter(({ merged }) => merged === commit).map(({ number }) => ({ iid: number, state: "merged" })),
    "GET /projects/1/merge_requests/(\\d+)": (_, id) => ({
      author: { username: pulls.find(({ number }) => number === Number(id)).author },
      head_pipeline: pipelines.has(id) ? { id: Number(id) } : null,
    }),
    "GET /projects/1/pipelines/(\\d+)/jobs": (query, id) =>
      pipelines.get(id).ok || query.get("scope") !== "success" ? [{ id: Number(id), name: "plan" }] : [],
    "GET /projects/1/jobs/(\\d+)/artifacts/(.+)": (_, id, path) => pipelines.get(id).artifacts[path],
    "DELETE /projects/1/repository/tags/(.+)": (_, name) => gitIn(origin, "tag", "--delete", name) && "",
    "POST /projects/1/repository/tags": (query) =>
      gitIn(origin, "tag", query.get("tag_name"), query.get("ref")),
  });

  async function trigger(source: string, revision: string, more: Record<string, string>) {
    const { workspace, job, checkOut, shell } = newRunner();
    const commit = gitIn(origin, "rev-parse", revision);
    const env = {
      ...declared,
      ...variables,
      ...more,
      CI_PIPELINE_SOURCE: source,
      CI_COMMIT_SHA: commit,
      CI_DEFAULT_BRANCH: "main",
      CI_API_V4_URL: api.url,
      CI_PROJECT_ID: "1",
    };
    // The rules that the file uses read the same in JavaScript.
    const holds = (rule) => runInNewContext(rule.if.replaceAll("$", "env."), { env });
    const [definition, ...others] = Object.keys(jobs)
      .map((name) => jobs[name])
      .filter(({ rules }) => rules.some(holds));
    expect(others).toEqual([]);
    checkOut(origin, commit);
    const lines = [...defaults.before_script, ...definition.script];
    expect(lines.filter((line) => typeof line !== "string")).toEqual([]);
    await shell(lines.join("\n"), {
      ...env,
      ...(definition.environment === "dns" && { ...guarded, API_TOKEN: TOKEN }),
    });

    const kept = (definition.artifacts?.paths ?? [])
      .filter((path) => existsSync(join(workspace, path)))
      .flatMap((path) =>
        statSync(join(workspace, path)).isFile()
          ? path
          : readdirSync(join(workspace, path)).map((name) => path + name),
      );
    const artifacts = Object.fromEntries(
      kept.map((path) => [path, readFileSync(join(workspace, path), "utf8")]),
    );
    return { ...job, artifacts, report: artifacts["dns-plan/plan.md"] ?? artifacts["drift.html"] ?? "" };
  }

  return {
    async plan({ number, author, head }) {
      const more = { GITLAB_USER_LOGIN: author, CI_MERGE_REQUEST_TARGET_BRANCH_NAME: "main" };
      const job = await trigger("merge_request_event", head, more);
      pipelines.set(String(number), job);
      return job;
    },
    push: (commit) => trigger("push", commit, { CI_COMMIT_BRANCH: "main" }),
    nightly: () => trigger("schedule", "main", { CI_COMMIT_BRANCH: "main" }),
    plant: ({ number }, applied, text) =>
      void pipelines.set(String(number), { ok: true, artifacts: { [`dns-plan/${applied}.json`]: text } }),
    stop: api.stop,
  };
}
