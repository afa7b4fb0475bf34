import { OPERATOR } from "../row";
import { ttlOf, valuesOf } from "../sets";
import { DECLARATIONS } from "./door";

const SERVES_OWN = ["manualReview", "reviewNames", "reviewZones", "globalAcls"];

/** The limits of every door that has a resource for each set. */
export const RESOURCES = {
  ...DECLARATIONS,
  "each resource succeeds or fails alone": ({ row }) => row.allOrNothing === true,
  "a new resource is planned under the lock, so nothing comes in between at its name": ({ row, edits }) =>
    edits.some(({ name, before }) => !before && row.meanwhile?.outside?.some((edit) => edit.name === name)),
};

export function inputsOf({ zone, ptrs, row }, set) {
  return {
    zone,
    name: set.name,
    type: set.type,
    ttl: ttlOf(set),
    values: valuesOf(set),
    ...(ptrs && { ptr: true }),
    ...(set.ownerGroup && { ownerGroup: set.ownerGroup }),
    ...(row.others && { exclusive: false }),
  };
}

export function settingsFor(user, { backends, store, policy }) {
  return {
    backends,
    store,
    policy: Object.fromEntries(Object.entries(policy).filter(([key]) => !SERVES_OWN.includes(key))),
    ...(user !== OPERATOR && { actAs: user }),
  };
}
