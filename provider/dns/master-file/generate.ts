import { UserError } from "../../base/problems";

const MAX_COUNTER = 2 ** 31 - 1;
const MAX_WIDTH = 127;
const RANGE = /^(\d+)-(\d+)(?:\/(\d+))?$/;
const PIECE = /\\.?|\$\$|\$\{[^}]*\}?|\$|[^\\$]+/gs;
const MODIFIER = /^\$\{([+-]?\d+)(?:,(\d+)(?:,([doxXnN]))?)?\}$/;

export interface Range {
  readonly start: number;
  readonly step: number;
  readonly count: number;
}

export type Template = (counter: number) => string;

export function parseRange(text: string): Range {
  const [, first, last, stride = "1"] = RANGE.exec(text) ?? [];
  const [start, stop, step] = [Number(first), Number(last), Number(stride)];
  if (!(start <= stop && stop <= MAX_COUNTER && step >= 1 && step <= MAX_COUNTER)) {
    throw invalid(`"${text}" is not a range`, "write START-STOP or START-STOP/STEP, counting upwards");
  }
  return { start, step, count: Math.floor((stop - start) / step) + 1 };
}

/** `$` is the counter, `${offset,width,base}` the counter formatted, and `$$` or `\$` a dollar sign. */
export function parseTemplate(text: string): Template {
  const pieces = (text.match(PIECE) ?? []).map((piece): Template => {
    if (piece === "$") return String;
    if (piece === "$$") return () => "$";
    return piece.startsWith("$") ? parseModifier(piece) : () => piece;
  });
  return (counter) => pieces.map((piece) => piece(counter)).join("");
}

function parseModifier(text: string): Template {
  const [, offset, width = "0", base = "d"] = MODIFIER.exec(text) ?? [];
  if (offset === undefined || Number(width) > MAX_WIDTH) {
    throw invalid(
      `"${text}" is not a modifier`,
      `write \${OFFSET,WIDTH,BASE} with a width up to ${MAX_WIDTH} and a base of d, o, x, X, n or N`,
    );
  }
  return (counter) => {
    const value = counter + Number(offset);
    if (Math.abs(value) > MAX_COUNTER) {
      throw invalid(`"${text}" takes the counter beyond ${MAX_COUNTER}`, "use a smaller offset");
    }
    const digits = formatNumber(value, Number(width), base.toLowerCase());
    return base === "X" || base === "N" ? digits.toUpperCase() : digits;
  };
}

function formatNumber(value: number, width: number, base: string): string {
  if (base === "d") {
    return value < 0 ? `-${String(-value).padStart(width - 1, "0")}` : String(value).padStart(width, "0");
  }
  const digits = (value >>> 0).toString(base === "o" ? 8 : 16);
  if (base !== "n") return digits.padStart(width, "0");
  // Nibbles run backwards, a label each, and the width counts the dots too.
  return [...digits].reverse().join(".").padEnd(width, ".0");
}

function invalid(message: string, fix: string): UserError {
  return new UserError({ code: "InvalidGenerate", message, fix });
}
