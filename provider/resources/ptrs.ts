import type { z } from "zod";
import { groupBy } from "../base/group-by";
import type { Problem } from "../base/problems";
import { parseName, ROOT } from "../dns/name";
import type { RecordSet } from "../dns/record-set";
import { type Declarations, type DeclaredSet, onlySets } from "../model/declarations";
import { tellingTtl } from "../model/equivalence";
import { distinctZones, zoneKey, type ZoneRef } from "../model/governance";
import { declareSet, spellValues } from "../model/spelling";
import { asksForPtrs, automaticPtrs } from "../planner/expand/declarations";
import { PTR_FALSE } from "../planner/expand/ptr";
import { withHeldCopies } from "./mirrors";
import type { Session } from "./session";
import type { heldPtrsSchema } from "./shapes";
import type { Values } from "./values";

// The state lists a resource's PTRs beside its inputs. They cannot be worked out again from those: a refresh may have
// changed the addresses, and another machine may not know the reverse zones.

type HeldPtr = NonNullable<z.output<typeof heldPtrsSchema>>[number];

export function heldPtrs({ ptrs }: Values): readonly HeldPtr[] {
  return (ptrs as readonly HeldPtr[] | undefined) ?? [];
}

export function holding<Inputs extends Values>(inputs: Inputs, ptrs: readonly HeldPtr[]): Inputs {
  return ptrs.length > 0 || "ptrs" in inputs
    ? { ...inputs, ptrs: ptrs.length > 0 ? ptrs : undefined }
    : inputs;
}

/** A resource's own records, after them its PTRs in each reverse zone, and last the copies of both in mirrors. */
export function withHeldPtrs(declared: Declarations, inputs: Values): Declarations {
  const zones = [...groupBy(heldPtrs(inputs), (ptr) => zoneKey(zoneOf(ptr))).values()];
  const ptrs = zones.flatMap((held) => onlySets(zoneOf(held[0] as HeldPtr), held.map(setOf)).records);
  return withHeldCopies({ ...declared, records: [...declared.records, ...ptrs] }, inputs);
}

/**
 * The PTRs that a resource's own records ask for, in the zones of the program, the state `kept`, and the store. A run
 * that has not heard of their `Zone` goes by the default that the state remembers, so that no PTR goes for that.
 */
export async function wantedPtrs(
  { records: [list] }: Declarations,
  kept: { readonly inputs: Values; readonly zonePtr?: boolean } | undefined,
  session: Session,
) {
  const { program, presumed } = session;
  const zonePtr =
    list && (program.ptrDefaultOf(list.zone) ?? (kept ? kept.zonePtr : presumed.hasPtrs(list.zone)));
  const own = list && { ...list, ptr: list.ptr ?? zonePtr };
  if (!own || !asksForPtrs(own)) return { ptrs: [], problems: [], zonePtr };
  const former = heldPtrs(kept?.inputs ?? {}).map(zoneOf);
  const sources = [program.zones(), former, presumed.zones(), await session.knownZones()];
  const zones = sources.reduce((found, more) => {
    const names = new Set(found.map(({ name }) => name));
    return [...found, ...more.filter(({ name }) => !names.has(name))];
  });
  const { ptrs, problems } = automaticPtrs([own], distinctZones(zones));
  if (ptrs.some(({ zone }) => zoneKey(zone) === zoneKey(own.zone))) problems.push(inOwnZone(own.zone));
  const held = ptrs.flatMap(({ zone, sets }) => Array.from(sets, (set) => spell(zone, set, set.ownerGroup)));
  held.sort((a, b) => (a.name < b.name ? -1 : 1));
  return { ptrs: held, problems: problems.map(inProgramsWords), zonePtr };
}

/** Those of the state's PTRs that exist, as they are now. */
export async function livePtrs(state: Values, { live }: Session): Promise<HeldPtr[]> {
  const found: HeldPtr[] = [];
  for (const ptr of heldPtrs(state)) {
    const set = await live.get(zoneOf(ptr), setOf(ptr));
    if (set) found.push(spell(zoneOf(ptr), { ...set, ttl: tellingTtl(set, ptr.ttl) }, ptr.ownerGroup));
  }
  return found;
}

function spell(zone: ZoneRef, set: RecordSet, ownerGroup: string | undefined): HeldPtr {
  const { name, ttl } = set;
  return {
    zone: zone.name,
    backend: zone.backend,
    name,
    ttl,
    values: spellValues(set),
    ...(ownerGroup && { ownerGroup }),
  };
}

function zoneOf({ zone, backend }: HeldPtr): ZoneRef {
  return { name: parseName(zone), backend };
}

function setOf(ptr: HeldPtr): DeclaredSet {
  return declareSet(ROOT, { ...ptr, type: "PTR" });
}

function inOwnZone({ name }: ZoneRef): Problem {
  const message = `a PTR would stand in ${name}, as its address does`;
  return { code: "InvalidPtr", message, fix: `${PTR_FALSE}, and declare the PTR yourself` };
}

function inProgramsWords(problem: Problem): Problem {
  const fix = `declare its reverse zone as a Zone that this resource depends on, or ${PTR_FALSE}`;
  return problem.code === "NoReverseZone" ? { ...problem, fix } : problem;
}
