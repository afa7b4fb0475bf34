import { manifestLines } from "../writer";
import { declarable } from "./declarable";
import type { EstateZone } from "./estate";
import type { RecordsFile } from "./formats/format";
import type { Route } from "./routes";

export interface ImportedZone extends RecordsFile {
  /** Its manifest. A `label` is its key, where the name is another view's too. */
  lines(head: object, label?: string): Iterable<string>;
}

export async function importedZone(
  zone: EstateZone,
  { settings, ...destination }: Route,
): Promise<ImportedZone> {
  const { name } = zone;
  const contents = declarable(
    name,
    await zone.read(destination.valueOptions, destination.apexCname),
    destination,
  );
  const { sets, ignore, comments, partial } = contents;
  const keys = {
    ...settings,
    manage: partial ? undefined : "all",
    ignore: ignore.length > 0 ? ignore : undefined,
  };
  return { ...contents, lines: (head, label) => manifestLines(head, name, keys, sets, { comments, label }) };
}
