import { MAX_NAMED_CONF_DEPTH, MAX_NAMED_CONF_STATEMENTS } from "../../../base/limits";
import { UserError } from "../../../base/problems";
import type { FilePlace } from "../../lazy-place";

/** `zone "a" IN { ... };` has three words and a block. The blocks of a statement that has several are joined. */
export interface Statement {
  readonly words: string[];
  readonly block: Statement[];
  readonly place: FilePlace;
}

const WORD_END = /[\s{};"#]|\/[/*]|$/g;

/** The statements of one file in BIND's grammar. Errors never quote the text, which may hold a key. */
export function parseStatements(text: string, file: string): Statement[] {
  const top: Statement[] = [];
  const open: Statement[] = [];
  let current: Statement | undefined;
  let [at, line, count] = [0, 1, 0];

  const refusal = (message: string, fix: string, place: FilePlace = { file, line }) =>
    new UserError({ code: "InvalidNamedConf", message, fix, place });
  const moveTo = (end: number) => {
    for (; at < end; at++) if (text[at] === "\n") line++;
  };
  const statement = () => {
    if (current) return current;
    if (++count > MAX_NAMED_CONF_STATEMENTS) throw refusal("the file has too many statements", "split it");
    current = { words: [], block: [], place: { file, line } };
    (open.at(-1)?.block ?? top).push(current);
    return current;
  };
  const requireEnded = () => {
    if (current) throw refusal("this statement does not end", "add its semicolon", current.place);
  };

  while (at < text.length) {
    const char = text.charAt(at);
    let end = at + 1;
    if (char === "#" || text.startsWith("//", at)) {
      end = text.indexOf("\n", at) + 1 || text.length;
    } else if (text.startsWith("/*", at)) {
      end = text.indexOf("*/", at + 2) + 2;
      if (end < 2) throw refusal("this comment is never closed", "end it with */");
    } else if (char === '"') {
      while (end < text.length && text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
      if (end >= text.length) throw refusal("this quote is never closed", "add the closing quote");
      statement().words.push(text.slice(at + 1, end++).replaceAll('\\"', '"'));
    } else if (char === "{") {
      if (open.push(statement()) > MAX_NAMED_CONF_DEPTH)
        throw refusal(`braces are nested more than ${MAX_NAMED_CONF_DEPTH} deep`, "close those above");
      current = undefined;
    } else if (char === "}") {
      requireEnded();
      current = open.pop();
      if (!current) throw refusal("this brace closes nothing", "remove it");
    } else if (char === ";") {
      current = undefined;
    } else if (/\S/.test(char)) {
      // Otherwise one missing semicolon would hide the next zone.
      if (current?.block.length && /^(zone|view|options)$/i.test(current.words[0] ?? "")) requireEnded();
      WORD_END.lastIndex = end;
      end = WORD_END.exec(text)?.index ?? text.length;
      statement().words.push(text.slice(at, end));
    }
    moveTo(end);
  }
  const unclosed = open.at(-1);
  if (unclosed) throw refusal("this brace is never closed", "add };", unclosed.place);
  requireEnded();
  return top;
}
