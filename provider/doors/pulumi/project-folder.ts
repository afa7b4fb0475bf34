import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { load } from "js-yaml";
import { isInside } from "../../dns/master-file/include";
import type { ProviderConfig } from "../../resources/shapes";
import { isContainer } from "../../resources/values";

const PROJECT_FILES = ["Pulumi.yaml", "Pulumi.yml", "Pulumi.json"];
const PATH_KEYS = ["store", "policyFrom", "directory", "file", "ca", "cert", "key"];

export interface ProjectFolders {
  /** Where Pulumi.yaml is. */
  readonly root: string;
  /** Where version 0.1.0 took it to be. */
  readonly former: string;
}

/** Plugins start in the program's folder, which `main` may put outside the project's. The engine stays where it was started. */
export function findProjectFolders(): ProjectFolders {
  const here = process.cwd();
  const former = dirname(projectFileAbove(here) ?? join(here, "Pulumi.yaml"));
  for (const start of [`/proc/${process.ppid}/cwd`, process.env.PWD]) {
    const file = start && existsSync(start) && projectFileAbove(realpathSync(start));
    if (file && runsIn(file, here)) return { root: dirname(file), former };
  }
  return { root: former, former };
}

/** The folder in which the config's paths start: the root, unless its store, zones or keys are only in the former one. */
export function baseFolder({ root, former }: ProjectFolders, config: ProviderConfig): string {
  const paths = [".dnsform", "zones", ...pathsIn(config)];
  const isOnlyInFormer = (path: string) =>
    existsSync(resolve(former, path)) && !existsSync(resolve(root, path));
  return paths.some(isOnlyInFormer) ? former : root;
}

function projectFileAbove(folder: string): string | undefined {
  const file = PROJECT_FILES.map((name) => join(folder, name)).find((path) => existsSync(path));
  return file ?? (folder === dirname(folder) ? undefined : projectFileAbove(dirname(folder)));
}

/** `main` is a folder, or a file in one. */
function runsIn(projectFile: string, folder: string): boolean {
  try {
    const { main = "." } = load(readFileSync(projectFile, "utf8")) as { main?: string };
    return isInside(realpathSync(resolve(dirname(projectFile), main)), folder);
  } catch {
    return false;
  }
}

function pathsIn(settings: object): string[] {
  return Object.entries(settings).flatMap(([key, value]: [string, unknown]) =>
    isContainer(value) ? pathsIn(value) : typeof value === "string" && PATH_KEYS.includes(key) ? value : [],
  );
}
