import { z } from "zod";
import { keySchema } from "../model/backend-settings/rfc2136";
import type { Entry } from "./entry";
import { closest, suggestion } from "./suggest";
import { isMap } from "./yaml/tree";

type Schema = z.core.$ZodType;

export const BOOLEANS = new Map([
  ...["true", "yes", "on"].map((word) => [word, true] as const),
  ...["false", "no", "off"].map((word) => [word, false] as const),
]);

/**
 * Reads an entry as a schema describes it, or reports why not. The schema is followed part by part: YAML's
 * scalars are all text here, and zod's own report on a union cannot tell which form the user meant.
 */
export function conform<Type extends Schema>(schema: Type, entry: Entry): z.output<Type> | undefined {
  return read(schema, entry)?.output;
}

/** A part is handed up as its `input`, since the whole is parsed again and a transform must run once. */
function read<Type extends Schema>(schema: Type, entry: Entry) {
  const reported = entry.problems.length;
  const value = convert(schema, entry);
  if (entry.problems.length > reported) return undefined;
  const result = z.safeParse(schema, value, { error: explain });
  if (result.success) return { input: value, output: result.data };
  for (const { message } of result.error.issues) {
    const fix = message.replace(/^expected/, "write");
    entry.report({ code: "InvalidValue", message: `${entry.title} is not valid`, fix }, "value");
  }
  return undefined;
}

const explain: z.core.$ZodErrorMap = ({ code }) =>
  code === "too_small" ? "do not leave it empty" : undefined;

function convert(schema: Schema, entry: Entry): unknown {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) {
    return entry.value === undefined ? undefined : convert(schema.unwrap(), entry);
  }
  if (schema instanceof z.ZodNullable) return entry.value === null ? null : convert(schema.unwrap(), entry);
  if (schema instanceof z.ZodPrefault || schema instanceof z.ZodReadonly || schema instanceof z.ZodLazy)
    return convert(schema.unwrap(), entry);
  if (schema instanceof z.ZodPipe) return convert(schema.in, entry);
  if (schema instanceof z.ZodUnknown || schema instanceof z.ZodAny || schema instanceof z.ZodTransform)
    return entry.value;
  if (schema instanceof z.ZodRecord) {
    const members = entry.members("{ name: value }");
    return Object.fromEntries(members.map((member) => [member.key, read(schema.valueType, member)?.input]));
  }
  if (schema instanceof z.ZodObject) return convertObject(schema, entry);
  if (schema instanceof z.ZodArray) return entry.items().map((item) => read(schema.element, item)?.input);
  if (schema instanceof z.ZodDiscriminatedUnion) return convertTagged(schema, entry);
  if (schema === keySchema && typeof entry.value === "string") {
    return entry.mismatch("a map", "write { file: PATH }, or give its name and secret");
  }
  if (schema instanceof z.ZodUnion) return convert(likeliest(schema.options, entry) ?? z.string(), entry);
  if (schema instanceof z.ZodEnum) return choose(schema.options.map(String), entry);
  if (schema instanceof z.ZodLiteral) return choose([String(schema.value)], entry);
  if (schema instanceof z.ZodNumber) return convertNumber(schema, entry);
  if (!(schema instanceof z.ZodBoolean)) return entry.text();
  return BOOLEANS.get(entry.text()?.toLowerCase() ?? "false") ?? choose(["true", "false"], entry);
}

function convertNumber(schema: z.ZodNumber, entry: Entry): number | undefined {
  const text = entry.text();
  if (text === undefined) return undefined;
  if (/^-?\d+(?:\.\d*[1-9])?$/.test(text) && schema.safeParse(Number(text)).success) return Number(text);
  const { minValue: least, maxValue: most } = schema;
  const bounds = [
    least !== null && least >= 0 && ` from ${least}`,
    most !== null && most < 2 ** 32 && ` to ${most}`,
  ];
  const fix = `write a whole number${bounds.filter(Boolean).join("")}`;
  return entry.report({ code: "InvalidValue", message: `${entry.title} is not valid`, fix }, "value");
}

function convertObject({ shape }: { shape: z.core.$ZodShape }, entry: Entry): unknown {
  const keys = Object.keys(shape);
  if (!isMap(entry.value))
    return entry.mismatch("a map", `give it keys such as ${keys.slice(0, 3).join(", ")}`);
  entry.allowKeys(keys);
  const fields = Object.entries(shape).flatMap(([key, schema]) => {
    const field = entry.get(key);
    if (field.value !== undefined) return [[key, read(schema, field)?.input]];
    if (!z.safeParse(schema, undefined).success) reportMissing(entry, key, keys, "add it");
    return [];
  });
  return Object.fromEntries(fields);
}

function convertTagged({ def, options }: z.ZodDiscriminatedUnion, entry: Entry): unknown {
  const key = def.discriminator;
  const tags = options.map((option) => String((shapeOf(option)[key] as z.ZodLiteral).value));
  const fix = `add ${key}: with one of ${tags.join(", ")}`;
  if (!isMap(entry.value)) return entry.mismatch("a map", fix);
  if (entry.get(key).value === undefined) return reportMissing(entry, key, undefined, fix);
  const option = options[tags.indexOf(choose(tags, entry.get(key)) ?? "")];
  return option && convert(option, entry);
}

/** The form of a union that has the most in common with what was written. */
function likeliest(options: readonly Schema[], { value }: Entry): Schema | undefined {
  const exact =
    isMap(value) && options.some((option) => Object.keys(value).every((key) => key in shapeOf(option)));
  const score = (option: Schema) => {
    if (option instanceof z.ZodLiteral) return option.value === value ? 1 : -2;
    if (option instanceof z.ZodObject !== isMap(value)) return -1;
    const known = Object.keys(shapeOf(option));
    return isMap(value)
      ? Object.keys(value).filter((key) => known.includes(key) || (!exact && closest(key, known))).length
      : 0;
  };
  return options.toSorted((a, b) => score(b) - score(a))[0];
}

function shapeOf(schema: Schema): z.core.$ZodShape {
  return schema instanceof z.ZodObject ? schema.shape : {};
}

function choose(choices: readonly string[], entry: Entry): string | undefined {
  const text = entry.text();
  const chosen = choices.find((choice) => choice.toLowerCase() === text?.toLowerCase());
  if (text === undefined || chosen !== undefined) return chosen;
  const message = `${entry.title} has a value that is not one of its choices`;
  return entry.report({ code: "InvalidValue", message, fix: suggestion(text, choices) }, "value");
}

/** Silent where a misspelling of the key has been reported among the unknown ones. */
function reportMissing(entry: Entry, key: string, known: string[] | undefined, fix: string): undefined {
  const written = isMap(entry.value) ? Object.keys(entry.value) : [];
  if (known && written.some((other) => closest(other, known) === key)) return;
  entry.report({ code: "MissingKey", message: `${entry.title} lacks "${key}"`, fix });
}
