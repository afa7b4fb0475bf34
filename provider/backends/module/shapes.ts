import { z } from "zod";
import { UserError } from "../../base/problems";
import { reservationSchema } from "../../model/reservation";

// What a module gives is checked against these, since no compiler has seen it.

const text = z.string().min(1);
const method = z.custom((value) => typeof value === "function", "expected a function");
const count = z.int().min(0);

export const definitionShape = z.object({
  name: text,
  settings: z.instanceof(z.ZodType, { error: "expected a schema of zod 4" }).optional(),
  abilities: z.object({
    types: z.union([z.literal("any"), z.array(text)], 'expected "any" or a list of types'),
    atomicUnit: text,
    writesOneSet: z.boolean().optional(),
    takesWireData: z.boolean().optional(),
    conflictCheck: z.enum(["values", "values and TTL", "none"]),
    createsZones: z.boolean(),
    changesSignedZones: z.boolean(),
    aliases: z.boolean().optional(),
    apexCname: z.boolean().optional(),
    fixedApex: z.boolean().optional(),
    valueOptions: z.array(text).optional(),
    ttls: z.object({ min: count, max: count }).optional(),
    maxValuesPerSet: count.optional(),
  }),
  connect: method,
});

export const hostShape = z.object({ locate: method, open: method, zoneNames: method.optional() });

export const zoneShape = z.object({
  readZone: method,
  apply: method,
  readSets: method.optional(),
  create: method.optional(),
  refusals: method.optional(),
  close: method.optional(),
  limits: z.array(z.object({ capacity: z.number().positive(), weigh: method })).optional(),
  assignsApex: z.boolean().optional(),
  reservations: z.array(reservationSchema).optional(),
});

export const locationShape = z.object({ address: text, key: text.optional() });

export const hostedZoneShape = z
  .object({ id: text, isPrivate: z.boolean(), assignedServers: z.array(text).optional() })
  .optional();

export const refShape = z.object({ name: text, type: text });

export const setShape = refShape.extend({
  ttl: count.max(2 ** 32 - 1),
  otherTtl: count.optional(),
  rdata: z.array(z.string().regex(/^[\0-\xff]*$/, "expected bytes, as setFromText gives them")).min(1),
});

export const problemShape = z.object({
  code: text,
  message: text,
  fix: z.string().optional(),
  set: refShape.optional(),
});

/** `what` names the value in the error. */
export function shaped<Value>(shape: z.ZodType<Value>, value: unknown, what: string): Value {
  const { success, data, error } = shape.safeParse(value);
  if (success) return data;
  const faults = error.issues.slice(0, 3).map(({ path, message }) => {
    const cause = message.replace(/^Invalid \w+: /, "");
    return path.length > 0 ? `${path.join(".")}: ${cause}` : cause;
  });
  throw breach(`${what} is not valid (${faults.join("; ")})`);
}

export function breach(message: string): UserError {
  return new UserError({ code: "InvalidModule", message, fix: "correct the module, or tell its author" });
}
