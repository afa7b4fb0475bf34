import { withBatchFile } from "../../manifest/batch-file";
import { type ApplyOptions, carryOut } from "../carry-out";
import type { ExitStatus } from "../options";
import { withService } from "../project";
import type { Terminal } from "../terminal";

export function batch(
  options: ApplyOptions,
  terminal: Terminal,
  [file = ""]: readonly string[],
): Promise<ExitStatus> {
  return withService(options, terminal, async (service) => {
    const planned = await withBatchFile(file, (request) =>
      service.planBatch({ ...request, comment: options.comment ?? request.comment }),
    );
    return carryOut(service, planned, options, terminal);
  });
}
