import { z } from "zod";
import { Refusal } from "../../server/refusal";

// The Go client sends empty text for what it leaves out.
export const optionalText = z
  .string()
  .optional()
  .transform((text) => text || undefined);

/** Reads a body, or refuses it with the list of errors that VinylDNS's clients expect. Nulls count as left out. */
export function readBody<Schema extends z.ZodType>(
  entity: string,
  schema: Schema,
  body: unknown,
): z.output<Schema> {
  const explain: z.core.$ZodErrorMap = ({ input, path = [] }) => {
    const field = [entity, ...path.filter((key) => typeof key === "string")].join(".");
    return input === undefined ? `Missing ${field}` : `Invalid ${field}`;
  };
  const { success, data, error } = z.safeParse(schema, body ?? {}, { error: explain });
  if (success) return data;
  throw invalidBody([...new Set(error.issues.map(({ message }) => message))]);
}

export function invalidBody(errors: readonly string[]): Refusal {
  return new Refusal("invalid", errors.join("; "), { errors });
}

export function parseJson(bytes: Buffer): unknown {
  try {
    return bytes.length === 0
      ? undefined
      : JSON.parse(bytes.toString(), (_, value: unknown) => value ?? undefined);
  } catch {
    // The parser's message quotes the text, and so perhaps a key.
    throw invalidBody(["The request's body is not JSON"]);
  }
}
