import { type Attribute, type Block, DATA_SOURCE_BLOCKS, PROVIDER_BLOCK, RESOURCE_BLOCKS } from "../schema";
import { type Field, fieldsWithin, type Type } from "../schema-types";
import { respell } from "../schema-wording";

/** Raise it when a state needs more than its missing attributes filled in and its surplus ones dropped. */
export const STATE_VERSION = 0;

const MARKDOWN = 1;
const RECORDS_FORMS = " A list, or a map with any keys, which Terraform compares much faster.";
const NESTING: Partial<Record<Type["kind"], number>> = { object: 1, list: 2, map: 4 };

/** The answer to GetProviderSchema. */
export function schemas(): object {
  const each = (blocks: ReadonlyMap<string, Block>) =>
    Object.fromEntries(Array.from(blocks, ([name, block]) => [name, schemaOf(block)]));
  return {
    provider: schemaOf(PROVIDER_BLOCK),
    resources: each(RESOURCE_BLOCKS),
    dataSources: each(DATA_SOURCE_BLOCKS),
    capabilities: { planDestroy: true, getProviderSchemaOptional: true },
  };
}

function schemaOf({ shape, attributes }: Block): object {
  return {
    version: STATE_VERSION,
    block: { ...described(shape.description), attributes: attributes.map(attributeOf) },
  };
}

function attributeOf(attribute: Attribute): object {
  const { name, type, isInput, isRequired, isComputed, isSensitive, isDynamic } = attribute;
  const flags = {
    name,
    required: isRequired,
    optional: isInput && !isRequired,
    computed: isComputed,
    sensitive: isSensitive,
  };
  if (isDynamic) {
    const description = `${attribute.description}${name === "records" ? RECORDS_FORMS : ""}`;
    return { ...flags, ...described(outline({ ...attribute, description })), type: json("dynamic") };
  }

  // Only outputs have typed objects.
  const nested = fieldsWithin(type).map((field) =>
    attributeOf({
      ...field,
      isInput: false,
      isRequired: false,
      isComputed: true,
      isSensitive: false,
      isDynamic: false,
    }),
  );
  const typed =
    nested.length > 0
      ? { nestedType: { attributes: nested, nesting: NESTING[type.kind] } }
      : { type: json(constraintOf(type)) };
  return { ...flags, ...described(attribute.description), ...typed };
}

/** A dynamic attribute has no nested ones, so its description lists its keys. */
function outline({ description, type }: Field, indent = ""): string {
  const keys = fieldsWithin(type).map((key) => `\n${indent}- \`${key.name}\` ${outline(key, `${indent}  `)}`);
  return `${description}${keys.join("")}`;
}

function constraintOf(type: Type): unknown {
  if ("of" in type) return [type.kind, constraintOf(type.of)];
  return type.kind === "numberOrText" ? "string" : type.kind;
}

function described(text: string) {
  return { description: respell(text), descriptionKind: MARKDOWN };
}

function json(value: unknown): Buffer {
  return Buffer.from(JSON.stringify(value));
}
