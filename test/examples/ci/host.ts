import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { parse } from "yaml";
import { ROOT } from "../../../tools/run";
import { GIT_ENV, gitIn } from "../../support/git";
import { LOOPBACK } from "../../support/ports";
import { scratch } from "../../support/scratch";

export interface Pull {
  number: number;
  author: string;
  head: string;
  /** The commit that brought it to main. */
  merged?: string;
}

/** What a team has set up on its service. */
export interface Setup {
  /** A bare repository. */
  origin: string;
  pulls: Pull[];
  /** For every job. */
  variables: Record<string, string>;
  /** For the jobs of the environment "dns". */
  guarded: Record<string, string>;
}

export interface Job {
  ok: boolean;
  log: string;
  /** What it left for people to read. */
  report: string;
  /** Every value that its commands had in their environment. */
  exposed: string[];
}

/** A stand-in for a CI service, which runs the example's own steps, each job on a fresh runner. */
export interface Host {
  plan(pull: Pull): Promise<Job>;
  push(commit: string): Promise<Job>;
  nightly(): Promise<Job>;
  /** Offers a plan in the way that the pull request's author could, by editing the pipeline on their branch. */
  plant(pull: Pull, applied: string, plan: string): void;
  stop(): void;
}

export const examplePath = (file: string) => join(ROOT, "examples/pipelines", file);
export const readExample = (file: string) => parse(readFileSync(examplePath(file), "utf8"));

export function newRunner() {
  const [home, job] = [scratch(), { ok: true, log: "", report: "", exposed: [] } as Job];
  const workspace = join(home, "workspace");
  const offline = {
    npm_config_offline: "true",
    npm_config_audit: "false",
    npm_config_update_notifier: "false",
  };
  return {
    home,
    workspace,
    job,
    checkOut(origin: string, revision: string) {
      gitIn(home, "clone", "--no-checkout", origin, workspace);
      gitIn(workspace, "checkout", "--detach", revision);
    },
    async shell(script: string, variables: Record<string, string>) {
      const env = { PATH: process.env.PATH, HOME: home, TMPDIR: home, ...GIT_ENV, ...offline, ...variables };
      job.exposed.push(...Object.values(variables));
      const child = spawn("bash", ["-eo", "pipefail", "-c", script], {
        cwd: workspace,
        env,
        stdio: ["ignore", "pipe", "pipe"],
      });
      for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (job.log += text));
      const [status] = await once(child, "close");
      job.ok &&= status === 0;
    },
  };
}

type Route = (query: URLSearchParams, ...captured: string[]) => unknown;

/** Routes are patterns for `METHOD /path`. One that gives nothing is a 404. */
export async function startApi(token: string, routes: Record<string, Route>) {
  const server = createServer((request, response) => {
    if (request.headers.authorization !== `Bearer ${token}`) return response.writeHead(401).end();
    const { pathname, searchParams } = new URL(request.url, "http://api");
    const [answer] = Object.entries(routes).flatMap(([pattern, route]) => {
      const match = new RegExp(`^${pattern}$`).exec(`${request.method} ${pathname}`);
      return match ? [route(searchParams, ...match.slice(1))] : [];
    });
    if (answer === undefined) return response.writeHead(404).end();
    return response.end(typeof answer === "string" ? answer : JSON.stringify(answer));
  });
  await once(server.listen(0, LOOPBACK), "listening");
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    stop: () => void server.close(),
  };
}
