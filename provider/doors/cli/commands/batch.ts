import { problemsOf } from "../../../base/problems";
import { withBatchFile } from "../../../project/batch-file";
import { type ApplyOptions, carryOut } from "../carry-out";
import { jsonFindings } from "../formats/json";
import type { ExitStatus } from "../options";
import { withService } from "../project";
import type { Terminal } from "../terminal";

export function batch(
  options: ApplyOptions,
  terminal: Terminal,
  [file = ""]: readonly string[],
): Promise<ExitStatus> {
  return withService(options, terminal, async (service, manifest) => {
    const planned = await withBatchFile(file, async (request, warnings) => {
      await terminal.err.report("warning", warnings);
      return service.planEdits({ ...request, comment: options.comment ?? request.comment });
    }).catch(async (error: unknown) => {
      if (options.format === "json") await terminal.out.print(jsonFindings(problemsOf(error), []));
      throw error;
    });
    return carryOut(service, planned, manifest, options, terminal);
  });
}
