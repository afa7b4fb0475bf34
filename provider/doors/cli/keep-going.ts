import { nameSome } from "../../base/name-some";
import { problemsOf } from "../../base/problems";
import type { Planned, Service } from "../../core/service";
import { distinctZones } from "../../model/governance";
import type { ZonePlan } from "../../planner/plan";
import type { Manifest } from "../../project/load";
import { type ApplyOptions, approve, tellOutcome } from "./carry-out";
import { EXIT, type ExitStatus } from "./options";
import { counted } from "./printable";
import type { Terminal } from "./terminal";

const MOST_NAMED = 10;

/** As `carryOut`, with a batch for each zone. The zones that were not applied are named last. */
export async function keepGoing(
  service: Service,
  { plan, run }: Planned,
  manifest: Manifest,
  options: ApplyOptions,
  terminal: Terminal,
): Promise<ExitStatus> {
  const { err } = terminal;
  const { failures = [] } = plan;
  await err.report("error", failures);
  await approve({ plan: { ...plan, failures: undefined }, run }, options, terminal);

  const applied: ZonePlan[] = [];
  let failed = failures.length > 0;
  for await (const { plan: part, result } of service.applyByZone(plan, run)) {
    if (result instanceof Error) await err.report("error", problemsOf(result));
    if (!(result instanceof Error) && (await tellOutcome(service, part, result, manifest, options, terminal)))
      applied.push(...part.zones);
    else failed = true;
  }
  const waited =
    options.wait === undefined
      ? EXIT.fine
      : await (
          await import("./verification")
        ).awaitChanges({ ...plan, zones: applied }, service, manifest, options, terminal);

  const left = distinctZones(
    [...failures, ...plan.zones.filter((zone) => !applied.includes(zone))].map(({ zone }) => zone),
  );
  const names = nameSome(left, MOST_NAMED, ({ name }) => name);
  if (left.length > 0)
    await err.print([
      err.colors.bold(
        `Not applied: ${left.length} of ${counted(left.length + applied.length, "zone")} (${names}).`,
      ),
    ]);
  return failed ? EXIT.error : waited;
}
