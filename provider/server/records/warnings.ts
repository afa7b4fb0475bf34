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
/** Each is one more pattern in a query. */
const MOST_CUTS = 100;

/** The linter's warnings on the sets that changes to one zone leave, among their neighbours in the store's copy. */
export async function warningsOn(
  directory: Directory,
  known: KnownZone,
  changes: readonly SetChange[],
): Promise<Problem[]> {
  const { zone } = known;
  const sets = changes.flatMap(({ after }) => after ?? []);
  if (sets.length === 0) return [];
  const declared = onlySets(zone, sets);
  const records = declared.records[0] as DeclaredRecords;
  const around = await neighboursOf(directory, known, sets);
  for (const change of changes) around.delete(change);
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
    ...hiddenByNewCuts(records, changes, around),
  ];
}

/** What bears on these sets: all at and above their names and targets, the wildcards there, and what they cut off. */
async function neighboursOf(
  { store }: Directory,
  { id, zone }: KnownZone,
  sets: readonly RecordSet[],
): Promise<SetMap> {
  const upFrom = (name: Name | undefined): Name[] =>
    name && isWithin(name, zone.name) ? [name, `*.${name}` as Name, ...upFrom(parentOf(name))] : [];
  const near = await store.sets(id, [
    ...new Set(sets.flatMap((set) => [set.name, ...targetsOf(set)]).flatMap(upFrom)),
  ]);
  const query = { zoneIds: [id], sortBy: "name", descending: false, limit: MOST_BELOW } as const;
  const names = sets.filter(({ type }) => isCut(type)).map(({ name }) => `*.${name}`);
  const below = names.length > 0 ? await store.findSets({ ...query, names: names.slice(0, MOST_CUTS) }) : [];
  return new SetMap<RecordSet>([...near, ...below]);
}
