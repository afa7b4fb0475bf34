import type { Entry } from "../../entry";
import { lineFinder } from "../../yaml/lines";

/**
 * The comments of a file, each with the last of `entries` that starts on or before its line. One that has a line to itself
 * goes with what follows it. `entries` are in the order of their nesting.
 */
export function commentsOf(text: string, entries: readonly Entry[]): Map<Entry, string[]> {
  const found = new Map<Entry, string[]>();
  if (!text.includes("#")) return found;
  const starts = entries
    .map((entry) => ({ entry, line: entry.place().line ?? 0 }))
    .sort((a, b) => a.line - b.line);
  let at = 0;
  for (const { line, comment } of commentLines(text)) {
    while ((starts[at + 1]?.line ?? Infinity) <= line) at++;
    const entry = starts[at]?.entry;
    if (!entry) break;
    const comments = found.get(entry) ?? [];
    found.set(entry, comments);
    comments.push(comment);
  }
  return found;
}

/** Each comment, and the line that it speaks of. */
function* commentLines(text: string): Iterable<{ line: number; comment: string }> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- files are read synchronously, and few need it
  const { CST, Lexer } = require("yaml") as typeof import("yaml");
  const lineAt = lineFinder(text);
  const waiting: string[] = [];
  let [offset, line, inScalar] = [0, 0, false];
  for (const lexeme of new Lexer().lex(text)) {
    const type: string | null = inScalar ? "text" : CST.tokenType(lexeme);
    inScalar = type === "scalar";
    // These marks are the lexer's own, and stand nowhere in the text.
    if (inScalar || type === "doc-mode" || type === "flow-error-end") continue;
    if (type === "comment") {
      const comment = lexeme.replace(/^#+/, "").trim();
      if (comment && lineAt(offset).line === line) yield { line, comment };
      else if (comment) waiting.push(comment);
    } else if (type !== "space" && type !== "newline" && type !== "doc-start") {
      line = lineAt(offset).line;
      for (const comment of waiting.splice(0)) yield { line, comment };
    }
    offset += lexeme.length;
  }
  for (const comment of waiting) yield { line, comment };
}
