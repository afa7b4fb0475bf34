import { cite, type Field, invalid, type Octets } from "./codec";

export const MAX_STRING_BYTES = 255;
const NOT_LITERAL = /[^\0-[\]-\x7f]/;
const ESCAPE = /\\(\d{1,3}|.?)/gs;
const NEEDS_ESCAPE = /[^ -~]|["\\]/g;

/** The bytes that master-file text stands for: UTF-8, with `\X` and `\DDD` resolved. */
export function unescapeText(text: string): Octets {
  if (!NOT_LITERAL.test(text)) return text;
  const octets = Buffer.from(text).toString("latin1");
  return octets.replace(ESCAPE, (_, escaped: string) => {
    if (/^\D$/.test(escaped)) return escaped;
    if (escaped.length === 3 && Number(escaped) < 256) return String.fromCharCode(Number(escaped));
    throw invalid(
      `${cite(text)} has a broken escape`,
      "write a backslash as \\\\, and a byte as \\DDD, from \\000 to \\255",
    );
  });
}

export function quote(octets: Octets): string {
  const escaped = octets.replace(NEEDS_ESCAPE, (char) =>
    char === '"' || char === "\\" ? `\\${char}` : `\\${String(char.charCodeAt(0)).padStart(3, "0")}`,
  );
  return `"${escaped}"`;
}

/** The bytes after their one-byte length. */
export function counted(octets: Octets, what: string, fix = "shorten it"): Octets {
  // Joining copies, so that the result does not keep alive the file that it was cut from.
  if (octets.length <= MAX_STRING_BYTES) return [String.fromCharCode(octets.length), octets].join("");
  throw invalid(`the ${what} has ${octets.length} bytes, and the most is ${MAX_STRING_BYTES}`, fix);
}

export function characterString(what: string, fixWhenLong?: string): Field {
  return {
    parse: (input) => counted(unescapeText(input.take(what)), what, fixWhenLong),
    format: (reader) => quote(reader.octets(reader.u8())),
  };
}

/** Text that runs to the end of the data, and so has no limit of its own. */
export function trailingText(what: string): Field {
  return {
    parse: (input) => unescapeText(input.take(what)),
    format: (reader) => quote(reader.octets(reader.remaining)),
  };
}

/** `field`, unless the data end before it. */
export function optional(field: Field): Field {
  return {
    parse: (input) => (input.peek() ? field.parse(input) : ""),
    format: (reader) => (reader.remaining > 0 ? field.format(reader) : ""),
  };
}

/** `field` once or more, to the end of the data. */
export function repeated(field: Field): Field {
  return {
    parse(input) {
      const parts = [field.parse(input)];
      while (input.peek()) parts.push(field.parse(input));
      return parts.join("");
    },
    format(reader) {
      const parts = [field.format(reader)];
      while (reader.remaining > 0) parts.push(field.format(reader));
      return parts.join(" ");
    },
  };
}
