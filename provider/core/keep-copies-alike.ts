import { nameSome } from "../base/name-some";
import type { Problem } from "../base/problems";
import { SetMap } from "../dns/record-set";
import { isWritten } from "../model/equivalence";
import { byZone, zoneKey } from "../model/governance";
import { describeSet, isVital } from "../model/validation";
import { type Changes, type ZonePlan, zonePlanOf } from "../planner/plan";
import type { Context } from "./context";
import { type Loaded, locatedIn } from "./load";
import { locatorFor } from "./locate";

const MOST_NAMED = 5;

/** A rollback's zones, without the changes to a mirror alone that would set it apart from its first view. */
export async function keepCopiesAlike({ governance, zones }: Changes, loaded: Loaded, context: Context) {
  const plans = byZone(zones);
  const rerouted = new Set(
    governance.flatMap((change) =>
      change.kind === "zone" && change.before && change.before.mirrorOf !== change.after?.mirrorOf
        ? zoneKey(change.before)
        : [],
    ),
  );
  const alike: ZonePlan[] = [];
  const skipped: Problem[] = [];
  for (const { zone, changes } of zones) {
    const first = rerouted.has(zoneKey(zone)) ? undefined : locatedIn(loaded, zone).first?.zone;
    const inFirst = new SetMap(first && plans.get(zoneKey(first))?.changes);
    const alone = first
      ? changes.filter((change) => !inFirst.has(change) && !isVital(change, zone.name))
      : [];
    const apart = new SetMap<(typeof changes)[number]>();
    if (first && alone.length > 0) {
      const located = await (await locatorFor(context, zone.name)).find(first);
      const live = await located.use((backend) => backend.readSets(alone));
      for (const change of alone) if (!isWritten(live.get(change), change.after)) apart.put(change);
    }
    alike.push(
      zonePlanOf(
        zone,
        changes.filter((change) => !apart.has(change)),
      ),
    );
    if (!first || apart.size === 0) continue;
    const sets = nameSome([...apart], MOST_NAMED, describeSet);
    skipped.push({
      code: "MirrorDiffers",
      message: `not rolled back, since the mirror "${zone.backend}" would then differ from "${first.backend}": ${sets}`,
      fix: `make the change on "${first.backend}", whose changes reach every mirror`,
    });
  }
  return { alike, skipped };
}
