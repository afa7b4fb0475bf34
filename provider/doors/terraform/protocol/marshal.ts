import { isDeepStrictEqual } from "node:util";
import { decode, encode, ExtData } from "@msgpack/msgpack";
import { UserError } from "../../../base/problems";
import { UNKNOWN } from "../../../resources/engine";
import { isContainer, mapValues, type Values } from "../../../resources/values";
import type { Attribute, Block } from "../schema";
import type { Field, Type } from "../schema-types";
import { unwrapDynamic, wrapDynamic } from "./dynamic";
import type { Value } from "./messages";
import { arrangeRecords, type SentRecords } from "./record-map";

const WIRE_UNKNOWN = new ExtData(0, new Uint8Array(1));
const ANY: Type = { kind: "any" };

/** A block's value in the spelling of its shape, and as Terraform sent it. Both are missing for a null. */
export interface Received {
  readonly values?: Values;
  readonly wire?: Values;
  readonly records?: SentRecords;
}

/** Nulls are left out, and whatever is not known yet is `UNKNOWN`. */
export function unmarshal({ attributes }: Block, value: Value | null): Received {
  const wire = parse(attributes, value);
  if (!wire) return {};
  const values: Values = {};
  let records: SentRecords | undefined;
  for (const { name, property, type, isDynamic } of attributes) {
    const sent = isDynamic ? unwrapDynamic(wire[name]) : wire[name];
    if (name === "records") records = readRecords(type, sent);
    const item = name === "records" && records ? records.items : read(type, sent, property);
    if (item !== undefined) values[property] = item;
  }
  return { values, wire, records };
}

/**
 * An attribute that equals one of the `sources` goes back just as it came. Terraform tells apart what plain values
 * do not: a tuple from a list, a null key from none, and what it knows of an unknown.
 */
export function marshal({ attributes }: Block, values: Values | undefined, ...sources: Received[]): Value {
  if (!values) return { msgpack: encode(null) };
  const wireOf = ({ name, property, type, isDynamic }: Attribute) => {
    const value = values[property];
    if (value === undefined) return null;
    const same = sources.find((source) => isDeepStrictEqual(source.values?.[property], value));
    if (same) return same.wire?.[name];
    if (!isDynamic) return write(type, value, false);
    if (name !== "records" || !Array.isArray(value)) return wrapDynamic(write(type, value, true));
    return wrapDynamic(arrangeRecords(value, sources[0]?.records, (item) => write(itemOf(type), item, true)));
  };
  return { msgpack: encode(Object.fromEntries(attributes.map((each) => [each.name, wireOf(each)]))) };
}

/** A state from any version of the schema, with the attributes of this one. */
export function upgrade(block: Block, stored: Value | null): Value {
  const { values, wire } = unmarshal(block, stored);
  // Only a dynamic attribute brings its own type, and so fits whatever it holds.
  const dynamic = block.attributes.filter(({ isDynamic }) => isDynamic);
  const kept = Object.fromEntries(dynamic.map(({ property }) => [property, values?.[property]]));
  return marshal(block, values, { values: kept, wire });
}

function parse(attributes: readonly Attribute[], value: Value | null): Values | null {
  if (value?.msgpack?.length) return decode(value.msgpack) as Values | null;
  const wire = value?.json?.length ? (JSON.parse(Buffer.from(value.json).toString()) as Values | null) : null;
  for (const { name, isDynamic } of attributes) {
    const pair = wire?.[name];
    if (wire && isDynamic && isContainer(pair)) wire[name] = wrapDynamic(pair.value, pair.type);
  }
  return wire;
}

function itemOf(type: Type): Type {
  return "of" in type ? type.of : ANY;
}

function readRecords(type: Type, sent: unknown): SentRecords | undefined {
  if (!isContainer(sent) || sent instanceof ExtData) return undefined;
  const written = Object.values(sent);
  const keys = Array.isArray(sent) ? undefined : Object.keys(sent);
  const items = written.map((item, index) =>
    read(itemOf(type), item, `records[${JSON.stringify(keys?.[index] ?? index)}]`),
  );
  return { items, written, keys };
}

/** A value that does not fit its type stays as it is, for the shape's check to name. */
function read(type: Type, wire: unknown, path: string): unknown {
  if (wire === null || wire === undefined) return undefined;
  if (wire instanceof ExtData) return UNKNOWN;
  if (!isContainer(wire)) return convert(type, wire);
  const inner = itemOf(type);
  if (Array.isArray(wire)) return wire.map((item, index) => read(inner, item, `${path}[${index}]`));
  if (type.kind !== "object") return mapValues(wire, (item, key) => read(inner, item, `${path}.${key}`));

  const values: Values = {};
  for (const key in wire) {
    if (wire[key] === null) continue;
    const field = type.fields.find(({ name }) => name === key);
    if (!field) refuseCamelCase(key, type.fields, path);
    const property = field?.property ?? key;
    values[property] = read(field?.type ?? ANY, wire[key], `${path}.${property}`);
  }
  return values;
}

/** Converts between text, numbers and booleans as Terraform does for a typed attribute. */
function convert({ kind }: Type, wire: unknown): unknown {
  if (typeof wire !== "string") return kind === "string" ? JSON.stringify(wire) : wire;
  if (kind === "number" && /^-?\d+(?:\.\d+)?$/.test(wire)) return Number(wire);
  if (kind === "numberOrText" && /^(?:0|[1-9]\d{0,14})$/.test(wire)) return Number(wire);
  if (kind === "bool" && /^(?:true|false)$/.test(wire)) return wire === "true";
  return wire;
}

function refuseCamelCase(key: string, fields: readonly Field[], property: string): void {
  const meant = fields.find((field) => field.property === key);
  if (!meant) return;
  const message = `there is no property "${key}"`;
  throw new UserError({ code: "InvalidProperty", message, fix: `write ${meant.name}`, place: { property } });
}

/** A typed object has every attribute, null if unset. A dynamic one has only those that are set. */
function write(type: Type, value: unknown, isDynamic: boolean): unknown {
  if (value === undefined || value === null) return null;
  if (value === UNKNOWN) return WIRE_UNKNOWN;
  const inner = itemOf(type);
  if (Array.isArray(value)) return value.map((item) => write(inner, item, isDynamic));
  if (!isContainer(value)) {
    if (isDynamic) return value;
    if (type.kind === "list") return [write(inner, value, isDynamic)];
    return type.kind === "numberOrText" && typeof value === "number" ? String(value) : value;
  }
  if (type.kind !== "object") return mapValues(value, (item) => write(inner, item, isDynamic));

  const wire: Values = {};
  for (const { name, property, type: own } of type.fields)
    if (!isDynamic || value[property] !== undefined) wire[name] = write(own, value[property], isDynamic);
  return wire;
}
