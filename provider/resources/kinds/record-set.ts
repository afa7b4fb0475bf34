import type { z } from "zod";
import { atProperty, unlessInvalid } from "../../base/problems";
import { parseTtl } from "../../dns/duration";
import { type Name, parseName } from "../../dns/name";
import type { RecordSet } from "../../dns/record-set";
import { parseType } from "../../dns/record-type";
import { parseAddress } from "../../dns/reverse";
import { AUTO_TTL } from "../../dns/types/value-options";
import { type DeclaredSet, onlySets } from "../../model/declarations";
import { satisfies, tellingTtl } from "../../model/equivalence";
import { zoneKey } from "../../model/governance";
import { routeProperty } from "../../model/routing";
import { spellSet } from "../../model/set-options";
import { seenBy } from "../../model/share";
import { declareSet, DEFAULT_TTL, parseOwnerName, spellName } from "../../model/spelling";
import { excludeEachOther } from "../../model/validation";
import { UNKNOWN } from "../engine";
import { formatId } from "../import-id";
import { withHeldPtrs } from "../ptrs";
import { recordSetShape } from "../shapes";
import { changedKeys, holdsUnknown } from "../values";
import { foreseeSet, placeInZone, resolveId, type Resource, spellZone, zoneRefOf } from "./resource";

type Inputs = z.output<typeof recordSetShape.inputs>;

/** The inputs that say what a set holds. */
export const DATA_KEYS = ["ttl", "values", "routing", "proxied", "autoTtl"] as const;
type Data = Pick<Inputs, (typeof DATA_KEYS)[number]>;

export const recordSet: Resource<Inputs> = {
  shape: recordSetShape,
  identity: ["zone", "name", "type", "backend"],
  place: placeInZone,

  declare: (inputs) => withHeldPtrs(onlySets(zoneRefOf(inputs), [toSet(inputs)]), inputs),

  changes(olds, news) {
    const before = toSet(olds);
    const sameValues = satisfies(before, { ...toSet(news), ttl: before.ttl });
    const data = formOf(olds) !== formOf(news) ? DATA_KEYS : sameValues ? [] : ["values", "routing"];
    return [...new Set([...changedKeys(meaningOf(olds), meaningOf(news)), ...data])];
  },

  displaces(inputs, predecessor) {
    const [set, old] = [toSet(inputs), toSet(predecessor)];
    const sameZone = zoneKey(zoneRefOf(inputs)) === zoneKey(zoneRefOf(predecessor));
    return (
      sameZone &&
      set.name === old.name &&
      excludeEachOther(set.type, old.type, set.name === zoneRefOf(inputs).name)
    );
  },

  computed(inputs) {
    const { name, ttl } = toSet(inputs);
    // The output `ttl` is the lowest, so the state could not tell from it what a route without one has.
    return { fqdn: name, ttl, values: inputs.values ?? [], routing: routingOf(inputs) };
  },

  // Version 0.1.0 appended the reverse zone to an address. The set that it made there is the one that the state holds.
  asApplied: (inputs, { fqdn }) =>
    parseAddress(inputs.name) &&
    fqdn === parseName(inputs.name, zoneRefOf(inputs).name) &&
    fqdn !== toSet(inputs).name
      ? { ...inputs, name: String(fqdn) }
      : inputs,

  foresee: ({ zone, name, ttl = DEFAULT_TTL, values = [], routing, proxied, autoTtl }) => ({
    fqdn: foreseeSet(zone, { name, type: "A" })[0]?.name ?? UNKNOWN,
    ttl:
      routing || [proxied, autoTtl].includes(UNKNOWN)
        ? UNKNOWN
        : (unlessInvalid(() => parseTtl(String(proxied || autoTtl ? AUTO_TTL : ttl))) ?? UNKNOWN),
    values: holdsUnknown(values) ? UNKNOWN : [values].flat().map(String),
    routing: routing && UNKNOWN,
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
    const data = live && spellSet({ ...live, ttl: tellingTtl(live, live.ttl) });
    return data && { zone, name: spellName(set.name, view.name), type: set.type, backend, ...data };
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
  typed: Data & Pick<Inputs, "name" | "type" | "ownerGroup" | "ptr" | "exclusive">,
): DeclaredSet {
  const { values = [], ttl } = typed;
  const data = { values, ttl: secondsOf(ttl), statesTtl: ttl !== undefined, routing: routingOf(typed) };
  const set = declareSet(zone, { ...typed, ...data });
  return typed.ptr === undefined ? set : { ...set, ptr: typed.ptr };
}

function secondsOf(ttl: Data["ttl"], property = "ttl"): number {
  return atProperty(property, () => parseTtl(String(ttl ?? DEFAULT_TTL)));
}

/** Each route with its TTL in seconds. */
function routingOf({ routing, ttl }: Data) {
  const routes = Object.entries(routing ?? {}).map(([id, route]) => {
    return [id, { ...route, ttl: secondsOf(route.ttl ?? ttl, routeProperty(id, "ttl")) }] as const;
  });
  return routing && Object.fromEntries(routes);
}

/** Which of the data's inputs are in use depends on this. */
export function formOf({ routing, proxied, autoTtl }: Data): string {
  return routing ? "routed" : proxied ? "proxied" : autoTtl ? "automatic" : "plain";
}

/** All but the values, which may match without being equal. */
function meaningOf(inputs: Inputs): object {
  const { name, type, ttl } = toSet(inputs);
  const { backend, ownerGroup, ptr = false, exclusive = true, overwrite = false } = inputs;
  return { zone: zoneRefOf(inputs).name, name, type, ttl, backend, ownerGroup, ptr, exclusive, overwrite };
}

/** Every one of the data's inputs, so that those which the live set lacks are cleared. */
export function dataOf(set: RecordSet, expectedTtl: number): Data {
  const { ttl, values, routing, proxied, autoTtl } = spellSet(set);
  return { ttl: ttl === undefined ? ttl : tellingTtl(set, expectedTtl), values, routing, proxied, autoTtl };
}
