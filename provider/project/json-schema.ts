import { z } from "zod";
import { BOOLEANS } from "./conform";
import { FREE_KEY, manifestSchema } from "./schema";

type JsonSchema = z.core.JSONSchema.BaseSchema;

/** The JSON Schema of a manifest, for editors. Draft 7 is the one that they all read. */
export function manifestJsonSchema(): object {
  const strict = z.toJSONSchema(manifestSchema, { target: "draft-7", io: "input" });
  const { $schema, ...root } = JSON.parse(JSON.stringify(strict), loosen) as JsonSchema;
  return { $schema, title: "dnsform manifest", ...root, patternProperties: { [FREE_KEY.source]: {} } };
}

/** Allows what `conform` allows. An editor takes `010` for a number, where dnsform reads every scalar as text. */
function loosen(key: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null || key === "propertyNames") return value;
  const { description, ...schema } = value as JsonSchema;
  const or = (other: unknown) => ({ description, anyOf: [schema, other] });
  switch (schema.type) {
    case "array":
      return or(schema.items);
    case "boolean":
      return or(inAnyCase([...BOOLEANS.keys()]));
    case "integer":
      return or({ type: "string", pattern: "^-?[0-9]+$" });
    case "string": {
      const choices = schema.const === undefined ? schema.enum : [schema.const];
      if (choices) return or(inAnyCase(choices.map(String)));
      return { description, ...schema, type: ["string", "number", "boolean"] };
    }
    default:
      return value;
  }
}

function inAnyCase(words: readonly string[]): JsonSchema {
  const either = (letter: string) => `[${letter.toLowerCase()}${letter.toUpperCase()}]`;
  return { type: "string", pattern: `^(${words.join("|").replace(/[a-z]/gi, either)})$` };
}
