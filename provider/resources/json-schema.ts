import { z } from "zod";

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** A property of an object, or of any object in a union. */
export interface Property {
  readonly name: string;
  /** One for each object that has it. */
  readonly schemas: readonly JsonSchema[];
  readonly description?: string;
  readonly isRequired: boolean;
}

/** The object as it is before parsing (`input`) or after it (`output`). Each engine's schema starts from this. */
export function jsonSchemaOf(schema: z.ZodObject, io: "input" | "output"): JsonSchema {
  // zod's own list leaves out a required property whose value is preprocessed.
  const required = Object.entries<z.core.$ZodType>(schema.shape)
    .filter(([, property]) => !z.safeParse(property, undefined).success)
    .map(([name]) => name);
  return { ...z.toJSONSchema(schema, { io }), required };
}

/** Makes one object of a union of objects, because neither engine has such unions. */
export function propertiesOf(variants: readonly JsonSchema[]): Property[] {
  const names = new Set(variants.flatMap(({ properties = {} }) => Object.keys(properties)));
  return Array.from(names, (name) => {
    const schemas = variants.map(({ properties }) => properties?.[name]).filter(isSchema);
    return {
      name,
      schemas,
      description: schemas.find((schema) => schema.description)?.description,
      isRequired: variants.every(({ required }) => required?.includes(name)),
    };
  });
}

export function variantsOf(schema: JsonSchema): JsonSchema[] {
  if (Array.isArray(schema.type)) return schema.type.map((type) => ({ ...schema, type }));
  return (schema.anyOf ?? schema.oneOf)?.flatMap(variantsOf) ?? [schema];
}

export function isSchema(value: unknown): value is JsonSchema {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
