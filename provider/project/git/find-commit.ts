import { UserError } from "../../base/problems";
import { runGit } from "./run-git";

/** The ID of the commit that a revision names. */
export function findCommit(root: string, revision: string): string {
  const refuse = (code: string, message: string, fix: string) => new UserError({ code, message, fix });
  if (!/^\P{Cc}+$/u.test(revision))
    throw refuse("UnknownRevision", "this names no revision", "write a tag, branch or commit after git:");

  // On its input, git takes nothing for an option.
  const { output, warnings } = runGit(root, ["cat-file", "--batch-check"], `${revision}^{commit}\n`);
  const [, commit] = /^([0-9a-f]+) commit \d+\n$/.exec(output.toString()) ?? [];
  // Git prefers a tag, so whoever may push a tag named origin/main would choose what is trusted.
  if (warnings.includes("is ambiguous")) {
    const fix = "write it in full, as in refs/tags/NAME or refs/remotes/origin/NAME";
    throw refuse("AmbiguousRevision", "the repository has several revisions of this name", fix);
  }
  if (commit) return commit;
  if (runGit(root, ["rev-parse", "--is-shallow-repository"]).output.toString().trim() === "true") {
    throw refuse(
      "ShallowClone",
      "this clone is shallow, and lacks that revision",
      "run git fetch --unshallow --tags, or set fetch-depth: 0 (GitHub) or GIT_DEPTH: 0 (GitLab)",
    );
  }
  throw refuse(
    "UnknownRevision",
    "the repository has no such revision",
    "check its name, or run git fetch --tags",
  );
}
