import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { name as PACKAGE } from "../../../../package.json";
import { createFiles } from "../../../base/create-files";
import { type Problem, throwIfAny, unlessInvalid } from "../../../base/problems";
import { readTextFile } from "../../../base/text-file";
import { GITIGNORE, type StarterChoices, starterFiles } from "../../../project/starter";
import { IMPORT_COMMAND } from "../manifest";
import { EXIT, type ExitStatus } from "../options";
import { printable } from "../printable";
import type { Terminal } from "../terminal";

export async function init(
  choices: StarterChoices,
  { out, err }: Terminal,
  [folder = "."]: readonly string[],
): Promise<ExitStatus> {
  const files = starterFiles(choices).map((file) => {
    const path = join(folder, file.path);
    return { ...file, path, exists: existsSync(path) };
  });
  throwIfAny(
    files
      .filter(({ path, text, exists, optional }) => exists && !optional && textOf(path) !== text)
      .map(({ path }) => ({
        code: "FileExists",
        message: "this exists already, so nothing was written",
        fix: "move it away, or name another folder",
        place: { file: path },
      })),
  );
  createFiles(files.filter(({ exists }) => !exists));

  await out.print([
    ...files.map(({ path, exists }) => `${exists ? "Kept   " : "Created"} ${printable(path)}`),
    "",
    "Next:",
    ...nextSteps(choices, files[0]?.exists === false).map((step) => `  ${step}`),
  ]);
  await err.report("warning", [
    ...notIgnored(folder),
    ...(choices.ci || choices.pulumi ? notInstalled(folder) : []),
    ...(choices.ci ? notAtTop(folder) : []),
  ]);
  return EXIT.fine;
}

function nextSteps({ ci, pulumi }: StarterChoices, newManifest: boolean): string[] {
  return [
    ...(newManifest ? [`Edit dnsform.yaml, or replace it: ${IMPORT_COMMAND} > dnsform.yaml`] : []),
    "See what would change: dnsform plan",
    ...(pulumi ? ["Edit index.ts, and run it: pulumi up"] : []),
    ...(ci
      ? [
          `Give the pipeline its two keys and the tag dns-applied: see "Setting up" in dnsform's docs/gitops.md`,
        ]
      : []),
  ];
}

function textOf(path: string): string {
  return unlessInvalid(() => readTextFile(path)) ?? "";
}

function notIgnored(folder: string): Problem[] {
  const patternsIn = (text: string) => text.match(/^[^#\s]\S*/gm) ?? [];
  const bare = (pattern: string) => pattern.replace(/^\/|\/$/g, "");
  const file = join(folder, GITIGNORE.path);
  const listed = patternsIn(textOf(file)).map(bare);
  const missing = patternsIn(GITIGNORE.text).filter((pattern) => !listed.includes(bare(pattern)));
  if (missing.length === 0) return [];
  const message = "this may let keys, the store or packages into git";
  return [{ code: "NotIgnored", message, fix: `add the lines ${missing.join(", ")}`, place: { file } }];
}

function notInstalled(folder: string): Problem[] {
  const file = join(folder, "package.json");
  if (textOf(file).includes(`"${PACKAGE}"`)) return [];
  const message = `a pipeline or a Pulumi program needs ${PACKAGE} among the project's packages`;
  const fix = "run npm init --yes there, then npm install with dnsform's tarball or git URL";
  return [{ code: "NotInstalled", message, fix, place: { file } }];
}

function notAtTop(folder: string): Problem[] {
  for (let top = resolve(folder); dirname(top) !== top; top = dirname(top)) {
    if (!existsSync(join(top, ".git"))) continue;
    if (top === resolve(folder)) break;
    const message = `a pipeline runs only from the top of its repository, which is ${top}`;
    return [{ code: "PipelineNotAtTop", message, fix: "run init there, or git init here" }];
  }
  return [];
}
