import { type Problem, UserError } from "../base/problems";

/** Counted from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface Token extends Position {
  /** Without its quotes, but with its escapes, since their meaning depends on the field. */
  readonly text: string;
  readonly quoted: boolean;
}

/** One line of a master file, or several that parentheses join. */
export interface Entry {
  /** Empty for a line that holds only a comment or a fault. */
  readonly tokens: readonly Token[];
  /** Whether it begins with white space, and so has no owner of its own. */
  readonly indented: boolean;
  /** Where its first comment starts. */
  readonly comment?: Position;
  /** The text of that comment, after its semicolon. */
  readonly remark?: string;
  /** Its first fault of syntax. The entries after it are still read. */
  readonly fault?: Problem & Position;
}

/** Splits a master file (RFC 1035 section 5.1) into entries, and passes over blank lines. */
export function* tokenizeFile(text: string): Generator<Entry> {
  const scanner = new Scanner(text);
  while (!scanner.done) {
    const entry = scanner.entry();
    if (entry.tokens.length > 0 || entry.comment || entry.fault) yield entry;
  }
}

/** The tokens of one value. Line ends are white space, and a comment is refused: it would drop text unseen. */
export function tokenizeValue(text: string): readonly Token[] {
  const scanner = new Scanner(text);
  const { tokens, comment, fault } = scanner.entry({ acrossLines: true });
  if (fault) throw new UserError({ code: fault.code, message: fault.message, fix: fault.fix });
  if (!comment) return tokens;
  throw new UserError({
    code: "InvalidSyntax",
    message: "the value has a ; outside quotes, which would make the rest of it a comment",
    fix: "put the field in quotes, or remove the comment",
  });
}

const codeOf = (char: string) => char.charCodeAt(0);
const [SPACE, TAB, RETURN, NEWLINE] = [codeOf(" "), codeOf("\t"), codeOf("\r"), codeOf("\n")];
const [QUOTE, BACKSLASH, SEMICOLON] = [codeOf('"'), codeOf("\\"), codeOf(";")];
const [OPEN, CLOSE] = [codeOf("("), codeOf(")")];

function isBlank(code: number): boolean {
  return code === SPACE || code === TAB || code === RETURN;
}

function endsWord(code: number): boolean {
  if (code > SEMICOLON) return false;
  return isBlank(code) || code === QUOTE || code === SEMICOLON || code === OPEN || code === CLOSE;
}

class Scanner {
  #index = 0;
  #line = 1;
  #lineStart = 0;
  #fault: Entry["fault"];

  constructor(private readonly text: string) {}

  get done(): boolean {
    return this.#index >= this.text.length;
  }

  entry(options?: { acrossLines: boolean }): Entry {
    const tokens: Token[] = [];
    const indented = isBlank(this.#peek());
    let comment: Position | undefined;
    let remark: string | undefined;
    let opened: Position | undefined;
    let depth = 0;
    this.#fault = undefined;
    while (!this.done) {
      const code = this.#peek();
      if (isBlank(code)) this.#index++;
      else if (code === NEWLINE) {
        this.#line++;
        this.#lineStart = ++this.#index;
        if (depth === 0 && !options?.acrossLines) break;
      } else if (code === SEMICOLON) {
        comment ??= this.#position();
        const start = this.#index + 1;
        const end = this.text.indexOf("\n", start);
        this.#index = end < 0 ? this.text.length : end;
        remark ??= this.text.slice(start, this.#index);
      } else if (code === OPEN) {
        if (depth++ === 0) opened = this.#position();
        this.#index++;
      } else if (code === CLOSE) {
        if (depth > 0) depth--;
        else this.#fail("a ) closes nothing", "remove it, or add its (", this.#position());
        this.#index++;
      } else tokens.push(this.#token(code === QUOTE));
    }
    if (depth > 0 && opened) this.#fail("a ( is never closed", "add its )", opened);
    return { tokens, indented, comment, remark, fault: this.#fault };
  }

  #token(quoted: boolean): Token {
    const { text } = this;
    const line = this.#line;
    const column = this.#index - this.#lineStart + 1;
    const start = quoted ? this.#index + 1 : this.#index;
    let end = start;
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code === NEWLINE || (quoted ? code === QUOTE : endsWord(code))) break;
      if (code !== BACKSLASH) continue;
      if (text.charCodeAt(end + 1) !== NEWLINE) end++;
      else if (quoted) {
        this.#line++;
        this.#lineStart = ++end + 1;
      }
    }
    const closed = quoted && text.charCodeAt(end) === QUOTE;
    if (quoted && !closed) {
      this.#fail("a quote is not closed on its line", 'close it, or write a literal one as \\"', {
        line,
        column,
      });
    }
    this.#index = closed ? end + 1 : end;
    return { text: text.slice(start, end), quoted, line, column };
  }

  #peek(): number {
    return this.text.charCodeAt(this.#index);
  }

  #position(): Position {
    return { line: this.#line, column: this.#index - this.#lineStart + 1 };
  }

  #fail(message: string, fix: string, position: Position): void {
    this.#fault ??= { code: "InvalidSyntax", message, fix, ...position };
  }
}
