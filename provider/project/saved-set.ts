import { z } from "zod";
import type { Name } from "../dns/name";
import { type RecordSet, type SetRef, sortRdata } from "../dns/record-set";
import { hasOption, optionsOf, withOptions } from "../dns/types/value-options";
import { routeShape } from "../model/routing";
import { declareSet, spellValues } from "../model/spelling";

const on = z.literal(true).optional();
const route = z.object({ ...routeShape, id: z.string(), ttl: z.int().optional(), multivalue: on });

/** A set with options has no `values`, so that a version which would drop the options refuses the plan. */
export const savedSetSchema = z.object({
  ttl: z.int(),
  values: z.array(z.string()).optional(),
  withOptions: z
    .array(z.object({ value: z.string(), proxied: on, autoTtl: on, route: route.optional() }))
    .optional(),
});

type SavedSet = z.output<typeof savedSetSchema>;

/** A set's data in a saved plan. */
export function toSavedSet(set: RecordSet): SavedSet {
  const [{ ttl }, values] = [set, spellValues(set)];
  if (!hasOption(set)) return { ttl, values };
  const options = set.rdata.map(optionsOf);
  return { ttl, withOptions: values.map((value, at) => ({ value, ...options[at] })) };
}

export function fromSavedSet(zone: Name, ref: SetRef, saved: SavedSet): RecordSet {
  const read = (values: readonly string[]) =>
    declareSet(zone, { name: ref.name, type: ref.type, ttl: saved.ttl, values });
  const rdata = saved.withOptions?.flatMap(({ value, ...options }) =>
    read([value]).rdata.map((plain) => withOptions(plain, options)),
  );
  if (rdata?.length) return { name: ref.name, type: ref.type, ttl: saved.ttl, rdata: sortRdata(rdata) };
  const plain = read(saved.values ?? []);
  return { name: plain.name, type: plain.type, ttl: plain.ttl, rdata: plain.rdata };
}
