import type { z } from "zod";
import { atProperty, unlessInvalid } from "../../base/problems";
import { parseTtl } from "../../dns/duration";
import { type Name, parseName } from "../../dns/name";
import type { RecordSet } from "../../dns/record-set";
import { parseType } from "../../dns/record-type";
import { parseAddress } from "../../dns/reverse";
import { type DeclaredSet, onlySets } from "../../model/declarations";
import { satisfies, tellingTtl } from "../../model/equivalence";
import { zoneKey } from "../../model/governance";
import { seenBy } from "../../model/share";
import { declareSet, DEFAULT_TTL, parseOwnerName, spellName, spellValues } from "../../model/spelling";
import { excludeEachOther } from "../../model/validation";
import { UNKNOWN } from "../engine";
import { formatId } from "../import-id";
import { withHeldPtrs } from "../ptrs";
import { recordSetShape } from "../shapes";
import { changedKeys } from "../values";
import { foreseeSet, placeInZone, resolveId, type Resource, spellZone, zoneRefOf } from "./resource";

type Inputs = z.output<typeof recordSetShape.inputs>;

export const recordSet: Resource<Inputs> = {
  shape: recordSetShape,
  identity: ["zone", "name", "type", "backend"],
  place: placeInZone,

  declare: (inputs) => withHeldPtrs(onlySets(zoneRefOf(inputs), [toSet(inputs)]), inputs),

  changes(olds, news) {
    const before = toSet(olds);
    const sameValues = satisfies(before, { ...toSet(news), ttl: before.ttl });
    return [...changedKeys(meaningOf(olds), meaningOf(news)), ...(sameValues ? [] : ["values"])];
  },

  displaces(inputs, predecessor) {
    const [set, old] = [toSet(inputs), toSet(predecessor)];
    const sameZone = zoneKey(zoneRefOf(inputs)) === zoneKey(zoneRefOf(predecessor));
    return sameZone && set.name === old.name && excludeEachOther(set.type, old.type);
  },

  computed(inputs) {
    const { name, ttl } = toSet(inputs);
    return { fqdn: name, ttl };
  },

  // Version 0.1.0 appended the reverse zone to an address. The set that it made there is the one that the state holds.
  asApplied: (inputs, { fqdn }) =>
    parseAddress(inputs.name) &&
    fqdn === parseName(inputs.name, zoneRefOf(inputs).name) &&
    fqdn !== toSet(inputs).name
      ? { ...inputs, name: String(fqdn) }
      : inputs,

  foresee: ({ zone, name, ttl = DEFAULT_TTL }) => ({
    fqdn: foreseeSet(zone, { name, type: "A" })[0]?.name ?? UNKNOWN,
    ttl: unlessInvalid(() => parseTtl(String(ttl))) ?? UNKNOWN,
  }),
  foreseeSets: (values) => foreseeSet(values.zone, values),

  id(inputs) {
    const { name, type } = toSet(inputs);
    const parts = [spellZone(inputs.zone), spellName(name, zoneRefOf(inputs).name), type];
    return formatId({ backend: inputs.backend, parts });
  },

  async find(id, session) {
    const { view, zone, backend, rest } = await resolveId(id, "zone/name/type", session);
    const [name = "", type = ""] = rest;
    const set = { name: parseOwnerName(name, view.name), type: parseType(type) };
    const live = await session.live.get(view, set);
    return live && { zone, name: spellName(set.name, view.name), type: set.type, backend, ...dataOf(live) };
  },

  async refresh(state, session) {
    const set = toSet(state);
    const live = seenBy(set, await session.live.get(zoneRefOf(state), set));
    return live && { ...state, ...dataOf(live, set.ttl) };
  },
};

function toSet(inputs: Inputs): DeclaredSet {
  return declareTyped(zoneRefOf(inputs).name, inputs);
}

export function declareTyped(
  zone: Name,
  typed: Pick<Inputs, "name" | "type" | "ttl" | "values" | "ownerGroup" | "ptr" | "exclusive">,
): DeclaredSet {
  const ttl = atProperty("ttl", () => parseTtl(String(typed.ttl ?? DEFAULT_TTL)));
  const set = declareSet(zone, { ...typed, ttl });
  return typed.ptr === undefined ? set : { ...set, ptr: typed.ptr };
}

/** All but the values, which may match without being equal. */
function meaningOf(inputs: Inputs): object {
  const { name, type, ttl } = toSet(inputs);
  const { backend, ownerGroup, ptr = false, exclusive = true, overwrite = false } = inputs;
  return { zone: zoneRefOf(inputs).name, name, type, ttl, backend, ownerGroup, ptr, exclusive, overwrite };
}

function dataOf(set: RecordSet, expectedTtl = set.ttl) {
  return { ttl: tellingTtl(set, expectedTtl), values: spellValues(set) };
}
