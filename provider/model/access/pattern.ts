import type * as Re2 from "re2js";
import { matchesGlob } from "../../base/glob";
import { messageOf, UserError } from "../../base/problems";

export type Pattern = (text: string) => boolean;

/** One step of a compiled expression. re2js gives these no type, so its version is pinned. */
export interface Instruction {
  readonly op: number;
  readonly out: number;
  readonly arg: number;
  readonly runes: Int32Array;
  matchRune(rune: number): boolean;
}

/** The operations of a step that matter here. Any other passes on to its `out`. */
export const [ALT, ALT_MATCH, FAIL, MATCH, FIRST_RUNE, LAST_RUNE] = [1, 2, 5, 6, 8, 11];

/** A regular expression for the whole text, in any case and in linear time. One that starts with `*` is a glob. */
export function compilePattern(source: string): Pattern {
  if (source.startsWith("*")) return (text) => matchesGlob(text.toLowerCase(), source.toLowerCase());
  const expression = compile(source);
  return (text) => expression.matches(text);
}

export function programOf(source: string): { start: number; inst: Instruction[] } {
  const expression = source.startsWith("*") ? globAsExpression(source) : source;
  return compile(expression).re2().prog as ReturnType<typeof programOf>;
}

export function globAsExpression(glob: string): string {
  return glob.replace(/[!-/:-@[-`{-~]/g, (mark) => (mark === "*" ? ".*" : `\\${mark}`));
}

function compile(source: string): Re2.RE2JS {
  // Most runs have no pattern, and need not load the engine.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { RE2JS } = require("re2js") as typeof Re2;
  try {
    return RE2JS.compile(source, RE2JS.CASE_INSENSITIVE);
  } catch (error) {
    throw new UserError({
      code: "InvalidPattern",
      message: `"${source}" is not a regular expression (${messageOf(error)})`,
      fix: "use RE2 syntax, which has no look-around or back-references, or a glob that starts with *",
    });
  }
}
