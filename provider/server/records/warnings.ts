import type { Problem } from "../../base/problems";
import { isWithin, type Name, parentOf } from "../../dns/name";
import { targetsOf } from "../../dns/rdata";
import { type RecordSet, SetMap } from "../../dns/record-set";
import type { SetChange } from "../../model/change";
import { type DeclaredRecords, onlySets } from "../../model/declarations";
import type { KnownZone } from "../../model/known";
import { lintDeclarations } from "../../model/lint";
import { lintZone } from "../../model/zone-lint";
import { hiddenByChildZones, hiddenByNewCuts } from "../../planner/hidden-sets";
import { isCut } from "../../planner/rules/captures";
import type { Directory } from "../directory";

const MOST_BELOW = 1000;

/** The linter's warnings on the set that a change leaves, among its neighbours in the store's copy. */
export async function warningsOn(
  directory: Directory,
  known: KnownZone,
  change: SetChange,
): Promise<Problem[]> {
  const { zone } = known;
  if (!change.after) return [];
  const declared = onlySets(zone, [change.after]);
  const records = declared.records[0] as DeclaredRecords;
  const around = await neighboursOf(directory, known, change.after);
  const children = directory.zones
    .map((other) => other.zone)
    .filter(
      ({ name, backend }) => backend === zone.backend && name !== zone.name && isWithin(name, zone.name),
    )
    .filter((child) => directory.authority.sees(child))
    .map(({ name }) => name);
  return [
    ...lintDeclarations(declared),
    ...lintZone(records, (name) => around.at(name)),
    ...hiddenByChildZones(records, children, around),
    ...hiddenByNewCuts(records, [change], around),
  ];
}

/** The other sets that bear on this one: at and above its name and its targets, the wildcards there, and what it cuts off. */
async function neighboursOf({ store }: Directory, { id, zone }: KnownZone, set: RecordSet): Promise<SetMap> {
  const upFrom = (name: Name | undefined): Name[] =>
    name && isWithin(name, zone.name) ? [name, `*.${name}` as Name, ...upFrom(parentOf(name))] : [];
  const near = await store.sets(id, [...new Set([set.name, ...targetsOf(set)].flatMap(upFrom))]);
  const query = { zoneIds: [id], sortBy: "name", descending: false, limit: MOST_BELOW } as const;
  const below = isCut(set.type) ? await store.findSets({ ...query, names: [`*.${set.name}`] }) : [];
  const sets = new SetMap<RecordSet>([...near, ...below]);
  sets.delete(set);
  return sets;
}
