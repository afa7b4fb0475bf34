import { type ApplyOptions, carryOut } from "../carry-out";
import type { ExitStatus } from "../options";
import { withProject } from "../project";
import type { Terminal } from "../terminal";

export function apply(options: ApplyOptions, terminal: Terminal): Promise<ExitStatus> {
  return withProject(options, terminal, async (service, run) =>
    carryOut(service, { plan: await service.plan(run), run }, options, terminal),
  );
}
