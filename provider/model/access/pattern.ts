import type * as Re2 from "re2js";
import { matchesGlob } from "../../base/glob";
import { messageOf, UserError } from "../../base/problems";

export type Pattern = (text: string) => boolean;

/** A regular expression for the whole text, in any case and in linear time. One that starts with `*` is a glob. */
export function compilePattern(source: string): Pattern {
  if (source.startsWith("*")) return (text) => matchesGlob(text.toLowerCase(), source.toLowerCase());
  // Most runs have no pattern, and need not load the engine.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { RE2JS } = require("re2js") as typeof Re2;
  try {
    const expression = RE2JS.compile(source, RE2JS.CASE_INSENSITIVE);
    return (text) => expression.matches(text);
  } catch (error) {
    throw new UserError({
      code: "InvalidPattern",
      message: `"${source}" is not a regular expression (${messageOf(error)})`,
      fix: "use RE2 syntax, which has no look-around or back-references, or a glob that starts with *",
    });
  }
}
