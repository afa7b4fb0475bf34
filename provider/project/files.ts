import { readdirSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { type Problem, problemsOf, UserError } from "../base/problems";
import { readFailure } from "../base/text-file";
import { Entry } from "./entry";
import { Source } from "./yaml/source";
import { isMap } from "./yaml/tree";

export interface ManifestFiles {
  /** The folder itself, or the one that holds the file. */
  readonly directory: string;
  readonly roots: readonly Entry[];
}

export function isYamlFile(path: string): boolean {
  return /\.(ya?ml|json)$/i.test(path);
}

export function openYaml(path: string, problems: Problem[]): Entry {
  const source = new Source(path);
  return new Entry(source.read(problems), source, problems);
}

/** The path that an entry names, which is relative to its own file. */
export function pathFrom({ value, source }: Entry): string {
  const path = typeof value === "string" ? value : "";
  return isAbsolute(path) ? path : join(dirname(source.file), path);
}

/** Opens one file, or those of a folder. All that it finds wrong later is added to `problems`. */
export function openManifest(path: string, problems: Problem[]): ManifestFiles {
  const paths = listFolder(path);
  if (!paths) return { directory: resolve(dirname(path)), roots: [openYaml(path, problems)] };

  const opened = paths.map((file) => {
    const faults: Problem[] = [];
    try {
      return { file, faults, root: openYaml(file, faults) };
    } catch (error) {
      return { file, faults: problemsOf(error) };
    }
  });
  const recordFiles = new Set(opened.flatMap(({ root }) => (root ? recordFilesOf(root) : [])));
  const parts = opened.filter(({ file }) => !recordFiles.has(resolve(file)));
  for (const { faults } of parts) for (const fault of faults) problems.push(fault);
  const roots = parts.flatMap(({ root }) => (root ? [new Entry(root.value, root.source, problems)] : []));
  return { directory: resolve(path), roots };
}

function recordFilesOf(root: Entry): string[] {
  const zones = root.get("zones");
  return Object.keys(isMap(zones.value) ? zones.value : {})
    .flatMap((label) => zones.get(label).get("recordsFrom").items())
    .map((item) => resolve(pathFrom(item)))
    .filter((path) => path !== resolve(root.source.file));
}

function listFolder(path: string): string[] | undefined {
  let names: string[];
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return undefined;
    names = readdirSync(path).filter((name) => isYamlFile(name) && !name.startsWith("."));
  } catch (error) {
    throw readFailure(path, error);
  }
  if (names.length > 0) return names.sort().map((name) => join(path, name));
  throw new UserError({
    code: "FileNotFound",
    message: "this folder holds no .yaml, .yml or .json file",
    fix: "check the path; the folders inside it are not searched",
    place: { file: path },
  });
}
