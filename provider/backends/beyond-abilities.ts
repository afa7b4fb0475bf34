import { numeral } from "../base/numeral";
import type { Name } from "../dns/name";
import { type RecordSet, SetMap, type SetRef } from "../dns/record-set";
import { aliasOf } from "../dns/types/alias";
import { optionsOf, routesOf, type ValueOptions } from "../dns/types/value-options";
import type { SetChange } from "../model/change";
import { excludeEachOther, isVital } from "../model/validation";
import { type SetProblem, unmanagedIn } from "./backend";
import type { BackendDefinition } from "./kit/contract";
import { refuse } from "./refusals";

type Kind = Pick<BackendDefinition, "name" | "abilities">;

const OPTIONS: Record<keyof ValueOptions, readonly [is: string, fix: string]> = {
  proxied: ["is proxied", "remove proxied"],
  autoTtl: ["has an automatic TTL", "give it a TTL in seconds"],
  route: ["has a routing policy", "give it plain values"],
};

/** Why a kind of backend cannot hold the set, if it cannot. */
export function beyondAbilities(kind: Kind, set: RecordSet): SetProblem | undefined {
  const { name, abilities } = kind;
  const { types, ttls, maxValuesPerSet = Infinity } = abilities;
  const foreign = foreignForm(kind, set);
  if (foreign) return foreign;
  if (types !== "any" && !types.includes(set.type)) {
    const cause = `cannot be written, because ${name} has no ${set.type} records`;
    return refuse(set, cause, `remove it, or use one of ${types.join(", ")}`, "UnsupportedType");
  }
  if (ttls && (set.ttl < ttls.min || set.ttl > ttls.max)) {
    const fix = `give it one from ${numeral(ttls.min)} to ${numeral(ttls.max)}`;
    return refuse(set, `has a TTL of ${set.ttl}, which ${name} does not take`, fix);
  }
  if (set.rdata.length <= maxValuesPerSet) return undefined;
  const count = Math.max(0, ...routesOf(set).map(({ rdata }) => rdata.length)) || set.rdata.length;
  if (count <= maxValuesPerSet) return undefined;
  const cause = `has ${count} values, and ${name} takes ${maxValuesPerSet}`;
  return refuse(set, cause, "spread them over several names");
}

/** Why the change cannot be made where the host keeps the SOA and apex NS to itself. */
export function ontoFixedApex({ name, abilities }: Kind, zone: Name, set: SetRef): SetProblem | undefined {
  if (!abilities.fixedApex || !isVital(set, zone)) return undefined;
  return refuse(set, `cannot be changed, since ${name} sets it by itself`, "leave it out");
}

/** Why the set is of a form that only other backends have, if it is. */
export function foreignForm({ name, abilities }: Kind, set: RecordSet): SetProblem | undefined {
  if (!abilities.aliases && aliasOf(set)) {
    const fix = "give it the target's values, or use a CNAME";
    return refuse(set, `is an alias, and ${name} has no alias records`, fix, "UnsupportedType");
  }
  for (const rdata of set.rdata) {
    const options = optionsOf(rdata);
    const keys = options && (Object.keys(options) as (keyof ValueOptions)[]);
    const key = keys?.find((option) => !abilities.valueOptions?.includes(option));
    if (key) return refuse(set, `${OPTIONS[key][0]}, which ${name} does not offer`, OPTIONS[key][1]);
  }
  return undefined;
}

/** The writes that would replace, or clash with, a set that a read set apart. */
export function ontoUnmanaged(changes: readonly SetChange[], live: SetMap): SetProblem[] {
  const unmanaged = new SetMap(unmanagedIn(live).map(({ set, message }) => ({ ...set, message })));
  return (unmanaged.size > 0 ? changes : []).flatMap((change) => {
    const { name, type, after } = change;
    const rival = unmanaged
      .at(name)
      .find(
        (other) => other.type === type || excludeEachOther(other.type, type, live.has({ name, type: "SOA" })),
      );
    if (!after || !rival) return [];
    const fix = "do not declare it, or first delete that set with the host's own tools";
    return refuse(change, `cannot be written: ${rival.message}`, fix, "UnmanagedSet");
  });
}
