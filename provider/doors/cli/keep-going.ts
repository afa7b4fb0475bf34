import { nameSome } from "../../base/name-some";
import { problemsOf } from "../../base/problems";
import type { Planned, Service } from "../../core/service";
import { byZone, distinctZones, zoneKey, type ZoneRef } from "../../model/governance";
import { zoneOf, type ZonePlan, zonePlansOf } from "../../planner/plan";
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
  const unread = byZone(failures);
  const named = failures.map((failure) =>
    failure.message.includes(failure.zone.name)
      ? failure
      : { ...failure, message: `${failure.zone.name} was not read: ${failure.message}` },
  );
  await err.report("error", named);
  const isRead = (zone: ZoneRef | null) => !zone || !unread.has(zoneKey(zone));
  const zones = plan.zones.filter(({ zone }) => isRead(zone));
  const rest = { ...plan, zones, governance: plan.governance.filter((change) => isRead(zoneOf(change))) };
  await approve({ plan: { ...rest, failures: undefined }, run }, options, terminal, named);

  const unfinished = failures.map(({ zone }) => zone);
  const applied: ZonePlan[] = [];
  let failed = failures.length > 0;
  for await (const { plan: part, result } of service.applyByZone(plan, run)) {
    if (result instanceof Error) await err.report("error", problemsOf(result));
    if (
      !(result instanceof Error) &&
      (await tellOutcome(service, part, result, manifest, options, terminal))
    ) {
      applied.push(...part.zones);
    } else {
      failed = true;
      unfinished.push(...part.zones.map(({ zone }) => zone));
    }
  }
  const reached = byZone(applied);
  const left = distinctZones([
    ...unfinished,
    ...zones.map(({ zone }) => zone).filter((zone) => !reached.has(zoneKey(zone))),
  ]);
  const total = counted(distinctZones([...left, ...zones.map(({ zone }) => zone)]).length, "zone");
  const names = nameSome(left, MOST_NAMED, ({ name }) => name);
  if (left.length > 0)
    await err.print([err.colors.bold(`Not applied: ${left.length} of ${total} (${names}).`)]);

  if (options.wait === undefined) return failed ? EXIT.error : EXIT.fine;
  const written = zonePlansOf(
    applied.flatMap(({ zone, changes }) => changes.map((change) => ({ ...change, zone }))),
  );
  const awaited = { ...plan, zones: [...byZone([...applied, ...written]).values()] };
  const waited = await (
    await import("./verification")
  ).awaitChanges(awaited, service, manifest, options, terminal);
  return failed ? EXIT.error : waited;
}
