import { spawnSync } from "node:child_process";
import { MAX_FILE_BYTES } from "../../base/limits";
import { messageOf, systemCodeOf, UserError } from "../../base/problems";

const ENVIRONMENT = {
  // A partial clone fetches what it lacks. An older git knows only the second of these.
  GIT_NO_LAZY_FETCH: "1",
  GIT_ALLOW_PROTOCOL: "none",
  GIT_NO_REPLACE_OBJECTS: "1",
  // Hooks set these, for a repository that need not be the manifest's.
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  LC_ALL: "C",
};
const SETTINGS = ["core.fsmonitor=false", "core.warnAmbiguousRefs=true"].flatMap((pair) => ["-c", pair]);

/** Runs one of git's reading commands in the top folder of a repository. */
export function runGit(root: string, args: readonly string[], input?: string) {
  const { error, status, stdout, stderr } = spawnSync("git", [...SETTINGS, ...args], {
    cwd: root,
    env: { ...process.env, ...ENVIRONMENT },
    input,
    maxBuffer: MAX_FILE_BYTES,
  });
  const code = systemCodeOf(error);
  if (code === "ENOENT" || code === "EACCES") {
    const fix = "install it, or give the path of a copy of the manifest";
    throw new UserError({ code: "GitMissing", message: "there is no git command on PATH", fix });
  }
  const said = String(stderr ?? "");
  if (status === 0 && !error) return { output: stdout, warnings: said };
  const cause =
    code === "ENOBUFS"
      ? `it is over ${MAX_FILE_BYTES / 2 ** 20} MiB`
      : (/^fatal: (.*)/m.exec(said)?.[1] ?? (said.trim() || messageOf(error ?? "it was stopped")));
  throw new UserError({
    code: "GitFailed",
    message: `git cannot read it (${cause})`,
    fix: cause.includes("dubious ownership")
      ? "if you trust the repository, add it to git's safe.directory"
      : "use a whole clone, with its submodules, since dnsform fetches nothing",
  });
}
