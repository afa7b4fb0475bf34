import { join } from "node:path";
import { describeProblem, problemsOf } from "../../provider/base/problems";
import { loadManifest } from "../../provider/project/load";
import { spellValues } from "../../provider/model/spelling";
import { scratch } from "../support/scratch";

type Files = string | Record<string, string | Buffer>;

const folderOf = (files: Files) => scratch(typeof files === "string" ? { "m.yaml": files } : files);

export const load = (files: Files, path = "m.yaml") => loadManifest(join(folderOf(files), path));

/** A manifest whose records start at line 4, column 7. */
export const withRecords = (...lines: string[]) =>
  `zones:\n  example.test:\n    records:\n${lines.map((line) => `      ${line}\n`).join("")}`;

export function setsOf(files: Files, path?: string): string[] {
  return load(files, path)
    .declared.records.flatMap(({ sets }) => [...sets])
    .map((set) => `${set.name} ${set.ttl} ${set.type} ${spellValues(set).join(" | ")}`)
    .sort();
}

export function errorsOf(files: Files, path = "m.yaml"): string[] {
  const folder = folderOf(files);
  try {
    loadManifest(join(folder, path));
    return [];
  } catch (error) {
    return problemsOf(error).map((problem) => describeProblem(problem).replaceAll(`${folder}/`, ""));
  }
}
