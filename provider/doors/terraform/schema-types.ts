import type { z } from "zod";
import {
  isSchema,
  type JsonSchema,
  jsonSchemaOf,
  propertiesOf,
  variantsOf,
} from "../../resources/json-schema";
import { attributeNameOf } from "./schema-names";

/** Terraform holds a `numberOrText`, such as a TTL, as a string, to which it converts a number by itself. */
export type Type =
  | { readonly kind: "string" | "number" | "bool" | "numberOrText" | "any" }
  | { readonly kind: "list" | "map"; readonly of: Type }
  | ObjectType;

export interface ObjectType {
  readonly kind: "object";
  readonly fields: readonly Field[];
  /** Text may stand in its place, as `none` does for a transfer. */
  readonly orText?: boolean;
}

export interface Field {
  /** As Terraform spells it. */
  readonly name: string;
  /** As the shape spells it. */
  readonly property: string;
  readonly type: Type;
  readonly description: string;
  readonly isRequired: boolean;
}

export function fieldsOf(schema: z.ZodObject, io: "input" | "output"): Field[] {
  return fieldsIn([jsonSchemaOf(schema, io)]);
}

/** Whether one of Terraform's types holds every value of this one. */
export function isStatic(type: Type): boolean {
  if ("of" in type) return isStatic(type.of);
  if (type.kind === "object") return !type.orText && type.fields.every((field) => isStatic(field.type));
  return type.kind !== "any";
}

/** The fields of an object, or of the objects in a list or a map. */
export function fieldsWithin(type: Type): readonly Field[] {
  if ("of" in type) return fieldsWithin(type.of);
  return type.kind === "object" ? type.fields : [];
}

function fieldsIn(objects: readonly JsonSchema[]): Field[] {
  return propertiesOf(objects).map(({ name, schemas, description = "", isRequired }) => ({
    name: attributeNameOf(name),
    property: name,
    type: typeOf(schemas),
    description,
    isRequired,
  }));
}

function typeOf(schemas: readonly JsonSchema[]): Type {
  const variants = schemas.flatMap(variantsOf);
  const objects = variants.filter(({ properties }) => properties);
  if (objects.length > 0)
    return { kind: "object", fields: fieldsIn(objects), orText: objects.length < variants.length };

  // Never a set, which Terraform cannot index. The plan makes a new order no change.
  const items = variants.map(({ items }) => items).filter(isSchema);
  if (items.length > 0) return { kind: "list", of: typeOf(items) };
  const entries = variants.map(({ additionalProperties }) => additionalProperties).filter(isSchema);
  if (entries.length > 0) return { kind: "map", of: typeOf(entries) };

  const has = (...names: string[]) => variants.some(({ type }) => names.includes(String(type)));
  if (has("integer", "number")) return { kind: has("string") ? "numberOrText" : "number" };
  if (has("boolean")) return { kind: "bool" };
  return { kind: has("string") ? "string" : "any" };
}
