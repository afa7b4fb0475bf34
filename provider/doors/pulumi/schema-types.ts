import type { z } from "zod";
import {
  isSchema,
  type JsonSchema,
  jsonSchemaOf,
  propertiesOf,
  variantsOf,
} from "../../resources/json-schema";
import { tokenOf } from "./tokens";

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
    return this.#object([jsonSchemaOf(schema, io)]);
  }

  #object(variants: readonly JsonSchema[]): ObjectSpec {
    const properties = propertiesOf(variants);
    const specs = properties.map(
      ({ name, schemas, description }) =>
        [name, { ...this.#type(name, schemas), ...(description && { description }) }] as const,
    );
    return {
      properties: Object.fromEntries(specs),
      required: properties.filter(({ isRequired }) => isRequired).map(({ name }) => name),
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
