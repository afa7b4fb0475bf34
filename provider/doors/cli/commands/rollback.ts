import { type ApplyOptions, carryOut } from "../carry-out";
import type { ExitStatus } from "../options";
import { withService } from "../project";
import type { Terminal } from "../terminal";

export function rollback(
  options: ApplyOptions,
  terminal: Terminal,
  [id = ""]: readonly string[],
): Promise<ExitStatus> {
  return withService(options, terminal, async (service, manifest) => {
    const { plan, run } = await service.planRollback(id);
    const comment = options.comment ?? run.comment;
    return carryOut(service, { plan, run: { ...run, comment } }, manifest, options, terminal);
  });
}
