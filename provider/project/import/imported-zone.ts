import type { Name } from "../../dns/name";
import type { RecordSet } from "../../dns/record-set";
import { manifestLines } from "../writer";
import { declarable } from "./declarable";
import type { EstateZone } from "./estate";
import type { RecordsFile } from "./formats/format";
import type { Route } from "./routes";

export interface ImportedZone extends RecordsFile {
  readonly name: Name;
  /** All that was read, with what is left out of `sets`. */
  readonly found: readonly RecordSet[];
  /** Its manifest. A `label` is its key, where the name is another view's too. */
  readonly lines: (head: object, label?: string) => Iterable<string>;
}

export async function importedZone(
  zone: EstateZone,
  { settings, ...destination }: Route,
): Promise<ImportedZone> {
  const { name } = zone;
  const read = await zone.read(destination.valueOptions, destination.apexCname);
  const contents = declarable(name, read, destination);
  const { sets, ignore, comments, partial } = contents;
  const keys = {
    ...settings,
    manage: partial ? undefined : "all",
    ignore: ignore.length > 0 ? ignore : undefined,
  };
  return {
    ...contents,
    name,
    found: read.sets,
    lines: (head, label) => manifestLines(head, name, keys, sets, { comments, label }),
  };
}
