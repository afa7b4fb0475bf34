import type { z } from "zod";
import { atProperty, type Problem, problemsOf, unlessInvalid } from "../../base/problems";
import type { Name } from "../../dns/name";
import type { SetRef } from "../../dns/record-set";
import { parseType } from "../../dns/record-type";
import type { Action } from "../../model/change";
import { type Declarations, NO_DECLARATIONS } from "../../model/declarations";
import type { ZoneRef } from "../../model/governance";
import { parseOwnerName, parseZoneName } from "../../model/spelling";
import { parseId } from "../import-id";
import { parseInputs, shapeProblems } from "../inputs";
import { followedBackend } from "../mirrors";
import type { Session } from "../session";
import type { Shape } from "../shapes";
import { changedKeys, holdsUnknown, type Values } from "../values";

/** What sets one kind of resource apart. `Lifecycle` does the rest. */
export interface Resource<Inputs extends Values> {
  readonly shape: Shape<z.ZodObject & z.ZodType<Inputs>>;
  /** The inputs that the ID is made of. An update cannot change the ID, so they replace the resource. */
  readonly identity: readonly string[];
  /** Whether other resources' plans depend on its being in the store. */
  readonly isPrerequisite?: boolean;

  /** The inputs with their backend filled in. `kept` are those of the state, if there is one. */
  place(inputs: Inputs, session: Session, kept?: Inputs): Inputs | Promise<Inputs>;
  /** Throws problems that name their properties. A check calls it before the backend is filled in. */
  declare(inputs: Inputs, baseDirectory: string): Declarations;
  /** The inputs whose meaning differs. */
  changes(olds: Inputs, news: Inputs): string[];
  /** The items of a changed list that differ, by paths such as `records[3]`. */
  itemChanges?(olds: Inputs, news: Inputs): ReadonlyMap<string, Action>;
  /** Whether a replacement cannot exist until its predecessor is gone. */
  displaces?(inputs: Inputs, predecessor: Inputs): boolean;
  /** The inputs, with the parts of items that the engine's paths ignore taken from `source`. */
  keepItems?(inputs: Inputs, source: Inputs, paths: readonly string[]): Inputs;
  computed?(inputs: Inputs): Values;
  /** A state's inputs, respelled where they meant something else to the release that wrote its outputs. */
  asApplied?(inputs: Inputs, outputs: Values): Inputs;
  /** The computed outputs that show although some inputs are not known yet. */
  foresee?(values: Values): Values;
  /** Likewise, the sets that it will declare. */
  foreseeSets?(values: Values): SetRef[];

  id(inputs: Inputs): string;
  /** What an import ID stands for, if it exists. */
  find(id: string, session: Session): Promise<Inputs | undefined>;
  /** The inputs as they are now, if the resource still exists. */
  refresh(state: Inputs, session: Session): Promise<Inputs | undefined>;
}

/** What the inputs declare, or why they cannot be read. Of those that are not all known, only the shape is checked. */
export function readInputs<Inputs extends Values>(
  resource: Resource<Inputs>,
  values: Values,
  baseDirectory: string,
): { declared: Declarations; problems: Problem[] } {
  const { inputs } = resource.shape;
  if (holdsUnknown(values)) return { declared: NO_DECLARATIONS, problems: shapeProblems(inputs, values) };
  try {
    return { declared: resource.declare(parseInputs(inputs, values), baseDirectory), problems: [] };
  } catch (error) {
    return { declared: NO_DECLARATIONS, problems: problemsOf(error) };
  }
}

/** The inputs that differ both in spelling and in meaning. */
export function changesOf<Inputs extends Values>(
  resource: Resource<Inputs>,
  olds: Inputs,
  news: Inputs,
): string[] {
  const respelled = changedKeys(olds, news);
  return resource.changes(olds, news).filter((key) => respelled.includes(key));
}

/** The set that a record's inputs name, if those are known and sound. */
export function foreseeSet(zone: unknown, { name, type }: Values): SetRef[] {
  if (holdsUnknown([zone, name, type])) return [];
  const read = () => [
    { name: parseOwnerName(String(name), parseZoneName(String(zone))), type: parseType(String(type)) },
  ];
  return unlessInvalid(read) ?? [];
}

export interface InZone {
  readonly zone: string;
  readonly backend?: string;
}

export function zoneNameIn(property: string, typed: string): Name {
  return atProperty(property, () => parseZoneName(typed));
}

export function zoneRefOf({ zone, backend = "" }: InZone): ZoneRef {
  return { name: zoneNameIn("zone", zone), backend };
}

/** A resource stays on its backend until the program names another or its `Zone` moves, so a new default moves nothing. */
export async function placeInZone<Inputs extends InZone>(
  inputs: Inputs,
  session: Session,
  kept?: InZone,
): Promise<Inputs> {
  const { name } = zoneRefOf(inputs);
  const stays =
    kept && zoneRefOf(kept).name === name
      ? (followedBackend(zoneRefOf(kept), { ...kept }, session) ?? kept.backend)
      : undefined;
  return { ...inputs, backend: inputs.backend ?? stays ?? (await session.findZone(name)).backend };
}

/** The view that an import ID starts with, the inputs that name it, and the ID's other parts. */
export async function resolveId(id: string, form: string, session: Session) {
  const { backend, parts } = parseId(id, form);
  const [zone = "", ...rest] = parts;
  return { view: await session.findZone(parseZoneName(zone), backend), zone: spellZone(zone), backend, rest };
}

/** A zone's name as IDs and imported inputs spell it. */
export function spellZone(typed: string): string {
  return parseZoneName(typed).replace(/(?<=.)\.$/, "");
}
