import { refOf } from "../../../model/governance";
import { EXIT, type ExitStatus, type RunOptions } from "../options";
import { withService, zonesNamed } from "../project";
import { showPlan } from "../show";
import type { Terminal } from "../terminal";

export function sync(options: RunOptions, terminal: Terminal): Promise<ExitStatus> {
  return withService(options, terminal, async (service, manifest) => {
    const zones =
      options.zone?.flatMap((wanted) => zonesNamed(wanted, manifest)) ??
      manifest.declared.zones.map(({ zone }) => refOf(zone));
    const { plan } = await service.sync(zones, options.comment);
    await showPlan(plan, "sync", options.format, terminal);
    return EXIT.fine;
  });
}
