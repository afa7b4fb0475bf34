import type { Omission } from "../../../project/import/estate";
import type { ImportSummary } from "../../../project/import/import-estate";
import { counted, printable } from "../printable";

export function* importSummaryLines(
  summary: ImportSummary,
  folder: string,
  nextStep: string,
): Iterable<string> {
  const { zones, sets, ignored, skipped, failed, warnings } = summary;
  const line = (verdict: string, { what, problems }: Omission) =>
    printable(`${verdict} ${what}: ${problems[0]?.message}`);
  for (const omission of skipped) yield line("Skipped", omission);
  for (const omission of failed) yield line("Could not import", omission);
  const rest = [
    ignored > 0 && `${counted(ignored, "record")} under ignore`,
    skipped.length > 0 && `${skipped.length} skipped`,
    failed.length > 0 && `${failed.length} failed`,
    warnings.length > 0 && counted(warnings.length, "warning"),
  ].filter(Boolean);
  const into = printable(folder);
  yield `Imported ${counted(zones, "zone")} with ${counted(sets, "record set")} into ${into}${rest.length > 0 ? `; ${rest.join(", ")}` : ""}.`;
  if (zones > 0) yield printable(nextStep);
}
