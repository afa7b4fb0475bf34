import { DISK, type FileTree } from "../base/file-tree";
import { type Problem, throwIfAny, UserError } from "../base/problems";
import type { ModuleSource } from "../model/backend-settings/module";
import { conform } from "./conform";
import { Entry } from "./entry";
import type { Source } from "./yaml/source";
import type { TreeMap } from "./yaml/tree";

/** How to load the module that a manifest's backend names. Nothing is loaded until that is called. */
export function moduleSourceOf(
  backend: Entry,
  specifier: string,
  files: FileTree,
): () => Promise<ModuleSource> {
  return deferred(backend.key, backend.value as TreeMap, backend.source, specifier, files);
}

/** Apart from the entry, which would keep the whole manifest's tree alive. */
function deferred(name: string, backend: TreeMap, source: Source, specifier: string, files: FileTree) {
  return async (): Promise<ModuleSource> => {
    const problems: Problem[] = [];
    const tree = { backends: { [name]: { settings: {}, ...backend } } };
    const entry = new Entry(tree, source, problems).get("backends").get(name);
    const { directory } = entry;
    const place = entry.get("module").place("value");
    const readSettings: ModuleSource["readSettings"] = (schema) => {
      const settings = conform(schema, entry.get("settings"));
      throwIfAny(problems);
      return settings;
    };
    if (files === DISK) return { place, specifier, directory, readSettings };

    const [{ checkOutModule }, { holdFiles }] = await Promise.all([
      import("./git/check-out-module"),
      import("./git/hold-files"),
    ]);
    const copy = entry.get("module").attempt(() => checkOutModule(specifier, directory, files));
    if (!copy) throw new UserError(problems);
    return { ...copy, place, readSettings, withHeldFile: (setting) => holdFiles(setting, directory, files) };
  };
}
