import type { z } from "zod";
import {
  isSchema,
  type JsonSchema,
  jsonSchemaOf,
  propertiesOf,
  variantsOf,
} from "../../resources/json-schema";
import type { Dialect } from "./dialects";
import { tokenOf } from "./tokens";

type TypeSpec = Record<string, unknown>;
type Io = "input" | "output";

const ANY = { $ref: "pulumi.json#/Any" };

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

  constructor(private readonly dialect: Dialect) {}

  /** The properties as they are before parsing (`input`) or after it (`output`). */
  describe(schema: z.ZodObject, io: Io): ObjectSpec {
    return this.#object([jsonSchemaOf(schema, io)], io);
  }

  #object(variants: readonly JsonSchema[], io: Io): ObjectSpec {
    const properties = propertiesOf(variants);
    const specs = properties.map(
      ({ name, schemas, description }) =>
        [name, { ...this.#type(name, schemas, io), ...(description && { description }) }] as const,
    );
    return {
      properties: Object.fromEntries(specs),
      required: properties.filter(({ isRequired }) => isRequired).map(({ name }) => name),
    };
  }

  #type(property: string, schemas: readonly JsonSchema[], io: Io): TypeSpec {
    const variants = this.#inDialect(schemas.flatMap(variantsOf), io);
    const objects = variants.filter(({ properties }) => properties);
    const choices = variants.flatMap((variant) => variant.enum ?? variant.const ?? []);

    // An enum also takes a plain string, so that its value can come from a variable or from config.
    const specs = variants
      .filter(({ properties }) => !properties)
      .map((each) => this.#plain(property, each, io));
    if (objects.length > 0)
      specs.push(this.#name(property, { type: "object", ...this.#object(objects, io) }));
    else if (choices.length > 0) {
      specs.push(this.#name(property, { type: "string", enum: choices.map((value) => ({ value })) }));
    }
    const distinct = [...new Map(specs.map((spec) => [JSON.stringify(spec), spec])).values()];
    return distinct.length > 1 ? { oneOf: distinct } : { ...distinct[0] };
  }

  /** The variants that the dialect keeps of a union. The empty schema takes anything. */
  #inDialect(variants: JsonSchema[], io: Io): JsonSchema[] {
    const lists = variants.filter(({ type }) => type === "array");
    const objects = variants.filter(({ properties }) => properties);
    const spellings = { union: variants, list: lists, object: objects, any: [{}] };
    if (lists.length > 0 && lists.length < variants.length) return spellings[this.dialect.listOrOne];
    const takesNone = objects.length > 0 && variants.some((variant) => variant.const === "none");
    return takesNone ? spellings[this.dialect.objectOrNone[io]] : variants;
  }

  #plain(property: string, { type, items, additionalProperties }: JsonSchema, io: Io): TypeSpec {
    if (isSchema(items)) return { type, items: this.#type(property, [items], io) };
    if (isSchema(additionalProperties)) {
      return { type, additionalProperties: this.#type(property, [additionalProperties], io) };
    }
    return type ? { type } : ANY;
  }

  #name(property: string, spec: TypeSpec): TypeSpec {
    const token = tokenOf(TYPE_NAMES[property] ?? property.replace(/^./, (c) => c.toUpperCase()));
    this.named[token] ??= spec;
    return { $ref: `#/types/${token}` };
  }
}
