import { UserError } from "../../../base/problems";
import { type ApplyOptions, carryOut } from "../carry-out";
import type { ExitStatus } from "../options";
import { withProject, withService } from "../project";
import type { Terminal } from "../terminal";

export function apply(
  options: ApplyOptions & { readonly plan?: string },
  terminal: Terminal,
): Promise<ExitStatus> {
  if (options.wait === undefined && (options.server ?? options.resolver ?? options.port ?? options.signed)) {
    throw new UserError({
      code: "InvalidValue",
      message: "no name server is asked without --wait",
      fix: "add it",
    });
  }
  if (options.plan !== undefined) return applySaved(options.plan, options, terminal);
  return withProject(options, terminal, async (service, run, manifest) =>
    carryOut(service, { plan: await service.plan(run), run }, manifest, options, terminal),
  );
}

/** A saved plan has been reviewed, so nobody is asked. */
async function applySaved(path: string, options: ApplyOptions, terminal: Terminal): Promise<ExitStatus> {
  const [{ readPlan }, { runFor }] = await Promise.all([
    import("../../../project/saved-plan"),
    import("../saved"),
  ]);
  const saved = readPlan(path);
  return withService({ ...options, as: options.as ?? saved.as }, terminal, async (service, manifest) => {
    const run = await runFor(saved, options, service, manifest);
    return carryOut(service, { plan: saved.plan, run }, manifest, { ...options, yes: true }, terminal);
  });
}
