import { UserError } from "../../base/problems";
import { parseTtl } from "../duration";
import { escapeLabel, type Name, parseName } from "../name";
import type { RecordType } from "../record-set";
import { parseType } from "../record-type";
import type { Token } from "../tokenizer";

const CLASS = /^(?:IN|CH|CHAOS|HS|HESIOD|CLASS\d+)$/i;
const INTERNET_CLASS = /^(?:IN|CLASS0*1)$/i;
const STARTS_WITH_DIGIT = /^\d/;
const RAW_CHARACTER = /\\[!-~]|\\?([^!-~])/gu;

/** The tokens of one record or directive, taken from the left. Errors point at the token at fault. */
export class Fields {
  #next = 0;

  constructor(
    private tokens: readonly Token[],
    private readonly file: string,
  ) {}

  /** Where the token last taken is, or the first one before any is. */
  get place(): { file: string; line?: number; column?: number } {
    const token = this.tokens[Math.max(this.#next - 1, 0)];
    return { file: this.file, line: token?.line, column: token?.column };
  }

  peek(): Token | undefined {
    return this.tokens[this.#next];
  }

  take(what: string): Token {
    const token = this.peek();
    if (!token) throw this.error("IncompleteLine", `the line ends before its ${what}`, `add the ${what}`);
    this.#next++;
    return token;
  }

  /** Takes the next token only if it fits. */
  skip(pattern: RegExp): boolean {
    const fits = pattern.test(this.peek()?.text ?? "");
    if (fits) this.#next++;
    return fits;
  }

  /** Lets `respell` replace all that is left. False if it gives nothing. */
  replaceRest(respell: (tokens: readonly Token[]) => readonly Token[] | undefined): boolean {
    const rest = respell(this.tokens.slice(this.#next));
    if (rest) this.tokens = this.tokens.slice(0, this.#next).concat(rest);
    return rest !== undefined;
  }

  /** All that is left; `place` is then its start. */
  rest(what: string): Token[] {
    this.take(what);
    return this.tokens.slice(this.#next - 1);
  }

  end(fix = "remove it, or start a comment with ;"): void {
    if (this.peek()) throw this.error("ExtraText", `"${this.take("end").text}" is one field too many`, fix);
  }

  /** What stands between the owner and the data: a TTL and a class, if any, in either order, then the type. */
  ttlAndType(aliases?: ReadonlyMap<string, RecordType>): {
    ttl?: number;
    type: RecordType;
    aliased: boolean;
  } {
    let ttl: number | undefined;
    let hasClass = false;
    for (;;) {
      const { text } = this.take("type");
      if (ttl === undefined && STARTS_WITH_DIGIT.test(text)) ttl = parseTtl(text);
      else if (hasClass || !CLASS.test(text)) {
        const alias = aliases?.get(text.toUpperCase());
        return { ttl, type: alias ?? parseType(text), aliased: alias !== undefined };
      } else if (INTERNET_CLASS.test(text)) hasClass = true;
      else throw this.error("UnsupportedClass", `the class ${text} is not the zone's`, "write IN");
    }
  }

  error(code: string, message: string, fix: string): UserError {
    return new UserError({ code, message, fix, place: this.place });
  }
}

/** Where the type stands among the tokens that follow an owner. */
export function typeIndexIn(tokens: readonly Token[]): number {
  return tokens.findIndex(({ text }) => !STARTS_WITH_DIGIT.test(text) && !CLASS.test(text));
}

/** To a server, whatever is not ASCII is just bytes. Reading it as an international name would rename the record. */
export function parseByteName(text: string, origin: Name): Name {
  const escaped = text.replace(RAW_CHARACTER, (piece, raw?: string) =>
    raw === undefined ? piece : escapeLabel(Buffer.from(raw).toString("latin1")),
  );
  return parseName(escaped, origin);
}
