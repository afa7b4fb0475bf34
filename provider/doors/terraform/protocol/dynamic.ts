import { ExtData } from "@msgpack/msgpack";
import { isContainer, mapValues } from "../../../resources/values";

/** One of Terraform's types, in its JSON form. */
type Constraint =
  | string
  | readonly ["list" | "set" | "map", Constraint]
  | readonly ["tuple", readonly Constraint[]]
  | readonly ["object", Readonly<Record<string, Constraint>>];

/** The value of a dynamic attribute, which travels as a pair of its type and itself. */
export function unwrapDynamic(wire: unknown): unknown {
  if (!Array.isArray(wire)) return wire;
  const [type, value] = wire as [Uint8Array, unknown];
  return unwrap(JSON.parse(Buffer.from(type).toString()) as Constraint, value);
}

/** Gives the value the type that it would have as a literal. */
export function wrapDynamic(value: unknown, type: unknown = literalTypeOf(value)): unknown {
  return type === "dynamic" ? value : [Buffer.from(JSON.stringify(type)), value];
}

function unwrap(type: Constraint | undefined, wire: unknown): unknown {
  if (type === "dynamic") return unwrapDynamic(wire);
  // A number that no float holds exactly, such as 0.1, comes as text.
  if (type === "number" && typeof wire === "string") return Number(wire);
  if (typeof type !== "object" || !isContainer(wire) || wire instanceof ExtData) return wire;
  const typeAt = (key: string | number) => {
    if (type[0] === "tuple") return type[1][Number(key)];
    return type[0] === "object" ? type[1][key] : type[1];
  };
  if (Array.isArray(wire)) return wire.map((item, index) => unwrap(typeAt(index), item));
  return mapValues(wire, (item, key) => unwrap(typeAt(key), item));
}

function literalTypeOf(value: unknown): unknown {
  if (value === null || value instanceof ExtData) return "dynamic";
  if (Array.isArray(value)) return ["tuple", value.map(literalTypeOf)];
  if (isContainer(value)) return ["object", mapValues(value, literalTypeOf)];
  return typeof value === "boolean" ? "bool" : typeof value;
}
