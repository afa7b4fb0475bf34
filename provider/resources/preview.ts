import { z } from "zod";
import { actionOf } from "../model/change";
import type { Declarations, DeclaredGroup, DeclaredZone } from "../model/declarations";
import { zoneKey } from "../model/governance";
import { describeSet } from "../model/validation";
import type { Plan } from "../planner/plan";
import { UNKNOWN } from "./engine";
import type { Shape } from "./shapes";
import { holdsUnknown, type Values } from "./values";

const MOST_LISTED = 50;

/** A preview stores nothing, so the groups and zones that it would have stored are kept here for later plans. */
export class Preview {
  readonly #groups = new Map<string, DeclaredGroup>();
  readonly #zones = new Map<string, DeclaredZone>();

  /** A group or zone has inputs that are not known yet, so a plan might fail where the update will not. */
  incomplete = false;

  /** Remembers the declarations, and returns them with the earlier ones that they refer to. */
  complete(declared: Declarations): Declarations {
    for (const entry of declared.groups) this.#groups.set(entry.group.name, entry);
    for (const entry of declared.zones) this.#zones.set(zoneKey(entry.zone), entry);

    const zoneKeys = [...declared.zones, ...declared.aclRules, ...declared.records].map(({ zone }) =>
      zoneKey(zone),
    );
    const zones = found(this.#zones, zoneKeys);
    const groups = found(this.#groups, [
      ...declared.groups.map(({ group }) => group.name),
      ...zones.map(({ zone }) => zone.adminGroup),
      ...declared.aclRules.map(({ rule }) => rule.group),
      ...declared.records.flatMap(({ sets }) => Array.from(sets, ({ ownerGroup }) => ownerGroup)),
    ]);
    return { ...declared, groups, zones };
  }
}

/** The outputs for inputs that are not all known. `olds` are those of a resource that is updated in place. */
export function foreseeOutputs({ inputs, computed }: Shape, values: Values, olds?: Values): Values {
  const outputs: Values = {};
  for (const [key, schema] of Object.entries<z.core.$ZodType>(inputs.shape)) {
    outputs[key] = holdsUnknown(values[key]) ? UNKNOWN : z.safeParse(schema, values[key]).data;
  }
  for (const key of Object.keys(computed)) outputs[key] = UNKNOWN;
  // An unknown backend would show whatever refers to it as replaced.
  if ("backend" in computed) outputs.backend = olds?.backend ?? values.backend ?? UNKNOWN;
  return outputs;
}

/** What a list of records does to DNS, which its inputs do not show where sets are undeclared or already right. */
export function listChanges({ zones }: Plan): string {
  const marks = { delete: "-", update: "~", create: "+" };
  const changes = zones.flatMap((zone) => zone.changes);
  const all = Object.entries(marks).flatMap(([action, mark]) =>
    changes.filter((change) => actionOf(change) === action).map((change) => `${mark} ${describeSet(change)}`),
  );
  // A mirror repeats them.
  const lines = [...new Set(all)];
  const more = lines.length > MOST_LISTED ? [`and ${lines.length - MOST_LISTED} more`] : [];
  return ["in DNS:", ...lines.slice(0, MOST_LISTED), ...more].join("\n");
}

function found<Item>(items: ReadonlyMap<string, Item>, keys: readonly (string | undefined)[]): Item[] {
  return [...new Set(keys)].flatMap((key) => (key === undefined ? undefined : items.get(key)) ?? []);
}
