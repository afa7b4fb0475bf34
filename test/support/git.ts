import { execFileSync } from "node:child_process";
import { scratch, writeFiles } from "./scratch";

/** Keeps the user's own settings, such as signed commits, out of the tests. */
export const GIT_ENV = { GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };
const IDENTITY = ["-c", "user.name=test", "-c", "user.email=test@example.test"];

export function gitIn(folder: string, ...args: string[]): string {
  const env = { PATH: process.env.PATH, ...GIT_ENV };
  return execFileSync("git", [...IDENTITY, ...args], {
    cwd: folder,
    env,
    encoding: "utf8",
    stdio: "pipe",
  }).trim();
}

/** A new repository, on the branch main. */
export function repository() {
  const folder = scratch();
  const git = (...args: string[]) => gitIn(folder, ...args);
  git("init", "-b", "main");
  return {
    folder,
    git,
    write: (files: Record<string, string | Buffer>) => writeFiles(folder, files),
    /** Commits the whole working tree, and gives the commit's ID. */
    commit(files: Record<string, string | Buffer> = {}) {
      writeFiles(folder, files);
      git("add", "--all");
      git("commit", "--allow-empty", "-m", "Change");
      return git("rev-parse", "HEAD");
    },
  };
}
