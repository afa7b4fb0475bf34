import { groupBy } from "../../base/group-by";
import { type Problem, problemsOf } from "../../base/problems";
import type { Name } from "../../dns/name";
import type { Estate, Omission } from "./estate";
import { type ImportedZone, importedZone } from "./imported-zone";
import { FILES, type Route, type Routes } from "./routes";

export interface ImportSummary {
  readonly zones: number;
  readonly sets: number;
  /** The ignore rules that stand for records which were left out. */
  readonly ignored: number;
  readonly skipped: readonly Omission[];
  readonly failed: readonly Omission[];
  readonly warnings: readonly Problem[];
}

/** A folder that gathers zones, and then writes them all. */
export interface ImportTarget {
  /** Whether the zone is declared here already. */
  declares(zone: Name, backend: string | undefined): boolean;
  /** With `isView`, the import has other zones of that name. */
  addZone(zone: ImportedZone, route: Route, isView: boolean): void | Promise<void>;
  write(routes: Routes): void;
}

/** Writes a file for each zone that can be read. One that cannot does not stop the rest. */
export async function importEstate(
  estate: Estate,
  routes: Routes,
  folder: ImportTarget,
  progress: (stage: string) => void,
): Promise<ImportSummary> {
  const [skipped, failed] = [[...estate.skipped], [...estate.failed]];
  const warnings: Problem[][] = [];
  const counts = { zones: 0, sets: 0, ignored: 0 };
  for (const views of groupBy(estate.zones, ({ name }) => name).values()) {
    const taken = new Set<string | undefined>();
    for (const zone of views) {
      const { name, home = FILES } = zone;
      const what = views.length > 1 && zone.home ? `${name} for ${home.name}` : name;
      const route = await routes.routeOf({ home });
      if (taken.has(route.backend)) {
        const message = `another source of ${name} is already imported for that backend`;
        const fix = "keep one source, or give the manifest of -f a backend named for each view";
        failed.push({ what, problems: [{ code: "DuplicateZone", message, fix }] });
        continue;
      }
      if (folder.declares(name, route.backend)) {
        skipped.push({
          what,
          problems: [{ code: "DuplicateZone", message: "the folder declares it already" }],
        });
        continue;
      }
      progress(`importing ${name}`);
      try {
        const imported = await importedZone(zone, route);
        await folder.addZone(imported, route, what !== name);
        taken.add(route.backend);
        warnings.push(imported.warnings);
        counts.zones++;
        counts.sets += imported.sets.length;
        counts.ignored += imported.ignore.length;
      } catch (error) {
        failed.push({ what, problems: problemsOf(error) });
      }
    }
  }
  folder.write(routes);
  return {
    ...counts,
    skipped,
    failed,
    warnings: [...estate.warnings, ...warnings.flat(), ...routes.warnings],
  };
}
