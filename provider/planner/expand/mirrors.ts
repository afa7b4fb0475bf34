import type { Problem } from "../../base/problems";
import { SetMap, type SetRef } from "../../dns/record-set";
import type { Declarations, DeclaredRecords, DeclaredSet, DeclaredZone } from "../../model/declarations";
import { isWritten } from "../../model/equivalence";
import { byZone, firstViewOf, type Mirror, refOf, zoneKey, type ZoneRef } from "../../model/governance";
import { describeSet, isVital } from "../../model/validation";
import type { PlannedChange } from "../plan";

// A mirror is another view of a zone, which gets all the records of the first view and none of its governance.

/** A declared zone's mirrors, as zones of their own. */
export function declareMirrors(first: DeclaredZone, backends: readonly string[]): DeclaredZone[] {
  const { zone, create, place } = first;
  return backends.map((backend) => ({
    zone: { name: zone.name, backend, mirrorOf: zone.backend },
    create,
    place,
  }));
}

/** Why the backend cannot be the next in a zone's list of mirrors, if it cannot. */
export function repeatedBackend(backend: string, earlier: readonly string[]): Problem | undefined {
  if (!earlier.includes(backend)) return undefined;
  const message = `the zone is already on the backend "${backend}"`;
  return { code: "InvalidMirror", message, fix: "list each other backend once" };
}

/** The lists, and after them a copy for each mirror that has none yet. */
export function withCopies(lists: readonly DeclaredRecords[], mirrors: readonly Mirror[]): DeclaredRecords[] {
  const present = byZone(lists);
  const copies = mirrors.flatMap((mirror) => {
    const list = present.get(zoneKey(firstViewOf(mirror)));
    if (!list || present.has(zoneKey(mirror))) return [];
    const { mirrorOf, name } = mirror;
    return { ...without(list, { name, type: "SOA" }), zone: refOf(mirror), mirrorOf, warnings: undefined };
  });
  return [...lists, ...copies];
}

/** What the user wrote, so that nothing is said of it twice. */
export function withoutCopies(declared: Declarations): Declarations {
  const zones = declared.zones.filter(({ zone }) => !zone.mirrorOf);
  return { ...declared, zones, records: declared.records.filter(({ mirrorOf }) => !mirrorOf) };
}

/** For a mirror on a host that assigns name servers. */
export function withoutApexNs(list: DeclaredRecords): DeclaredRecords {
  return without(list, { name: list.zone.name, type: "NS" });
}

function without(list: DeclaredRecords, ref: SetRef): DeclaredRecords {
  if (!list.sets.has(ref)) return list;
  const sets = new SetMap(list.sets);
  sets.delete(ref);
  return { ...list, sets };
}

/**
 * A resource's state has the first view's data, and no refresh can bring it a mirror's. So it holds its sets there as
 * they are now, and those too that are already as it declares them.
 */
export function heldInMirror(
  { declared, previous }: { declared?: DeclaredRecords; previous?: SetMap<DeclaredSet> },
  live: SetMap,
): SetMap<DeclaredSet> {
  const equal = [...(declared?.sets ?? [])].filter(
    (set) => set.exclusive !== false && isWritten(live.get(set), set),
  );
  const held = Array.from(previous ?? [], (set) =>
    set.exclusive === false ? set : { ...set, ...live.get(set) },
  );
  return new SetMap([...equal, ...held]);
}

/** Those of the first view's changes that a mirror is to follow. */
export function changesToCopy(changes: readonly PlannedChange[], { name }: ZoneRef, assignsApex = false) {
  return changes.filter((change) => !isVital(change, name) || (change.type === "NS" && !assignsApex));
}

/** A mirror may lack a set that is older than it. One that it has must be as the first view had it, or will. */
export function fittedTo(live: SetMap, change: PlannedChange): PlannedChange {
  const now = live.get(change);
  if (now && !isWritten(now, change.after)) return change;
  return { ...change, before: now ?? (change.after ? null : change.before) };
}

/** Names the backend, since the same words could be said of any copy. */
export function onBackend<Said extends Problem>({ backend }: ZoneRef, problem: Said): Said {
  return { ...problem, message: `on the backend "${backend}": ${problem.message}` };
}

export function differsInMirror(set: SetRef): Problem {
  return {
    code: "MirrorDiffers",
    message: `${describeSet(set)} is not in this mirror as the change expects`,
    fix: "nothing was written; make the copies agree, as by applying a manifest that declares the set",
  };
}

export function onlyAMirror({ name, backend, mirrorOf }: Mirror): Problem {
  return {
    code: "OnlyAMirror",
    message: `the backend "${backend}" only mirrors ${name}`,
    fix: `use the backend "${mirrorOf}", whose changes reach every mirror`,
  };
}
