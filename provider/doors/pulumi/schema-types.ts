import { z } from "zod";
import { tokenOf } from "./tokens";

type JsonSchema = z.core.JSONSchema.JSONSchema;
type TypeSpec = Record<string, unknown>;

export interface ObjectSpec {
  readonly properties: Record<string, TypeSpec>;
  readonly required: string[];
}

/** Pulumi names every object and enum type. Ours take their property's name, but for these. */
const TYPE_NAMES: Record<string, string> = {
  backends: "Backend",
  type: "BackendType",
  secret: "SecretSource",
  password: "SecretSource",
  token: "SecretSource",
  transfer: "TransferConnection",
  records: "ListedRecordSet",
  recordSets: "LiveRecordSet",
  routing: "Route",
  location: "RouteLocation",
  ptrs: "AutomaticPtr",
  ignore: "IgnoreRule",
  acl: "ZoneAclRule",
  manage: "ManageMode",
  manageAcl: "ManageMode",
};

/** Translates zod schemas to Pulumi's type language, and gathers the named types that they refer to. */
export class SchemaTypes {
  readonly named: Record<string, TypeSpec> = {};

  /** The properties as they are before parsing (`input`) or after it (`output`). */
  describe(schema: z.ZodObject, io: "input" | "output"): ObjectSpec {
    // zod's own list leaves out a required property whose value is preprocessed.
    const required = Object.entries<z.core.$ZodType>(schema.shape)
      .filter(([, property]) => !z.safeParse(property, undefined).success)
      .map(([name]) => name);
    return this.#object([{ ...z.toJSONSchema(schema, { io }), required }]);
  }

  /** A union of objects becomes one object, because most of Pulumi's languages have no unions. */
  #object(variants: readonly JsonSchema[]): ObjectSpec {
    const names = [...new Set(variants.flatMap(({ properties = {} }) => Object.keys(properties)))];
    const property = (name: string): TypeSpec => {
      const schemas = variants.map(({ properties }) => properties?.[name]).filter(isSchema);
      const description = schemas.find((schema) => schema.description)?.description;
      return { ...this.#type(name, schemas), ...(description && { description }) };
    };
    return {
      properties: Object.fromEntries(names.map((name) => [name, property(name)])),
      required: names.filter((name) => variants.every(({ required }) => required?.includes(name))),
    };
  }

  #type(property: string, schemas: readonly JsonSchema[]): TypeSpec {
    const variants = schemas.flatMap(variantsOf);
    const objects = variants.filter(({ properties }) => properties);
    const choices = variants.flatMap((variant) => variant.enum ?? variant.const ?? []);

    // An enum also takes a plain string, so that its value can come from a variable or from config.
    const specs = variants.filter(({ properties }) => !properties).map((each) => this.#plain(property, each));
    if (objects.length > 0) specs.push(this.#name(property, { type: "object", ...this.#object(objects) }));
    else if (choices.length > 0) {
      specs.push(this.#name(property, { type: "string", enum: choices.map((value) => ({ value })) }));
    }
    const distinct = [...new Map(specs.map((spec) => [JSON.stringify(spec), spec])).values()];
    return distinct.length > 1 ? { oneOf: distinct } : { ...distinct[0] };
  }

  #plain(property: string, { type, items, additionalProperties }: JsonSchema): TypeSpec {
    if (isSchema(items)) return { type, items: this.#type(property, [items]) };
    if (isSchema(additionalProperties)) {
      return { type, additionalProperties: this.#type(property, [additionalProperties]) };
    }
    return type ? { type } : { $ref: "pulumi.json#/Any" };
  }

  #name(property: string, spec: TypeSpec): TypeSpec {
    const token = tokenOf(TYPE_NAMES[property] ?? property.replace(/^./, (c) => c.toUpperCase()));
    this.named[token] ??= spec;
    return { $ref: `#/types/${token}` };
  }
}

function variantsOf(schema: JsonSchema): JsonSchema[] {
  if (Array.isArray(schema.type)) return schema.type.map((type) => ({ ...schema, type }));
  return (schema.anyOf ?? schema.oneOf)?.flatMap(variantsOf) ?? [schema];
}

function isSchema(value: unknown): value is JsonSchema {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
