import { UserError } from "../../base/problems";
import type { Name } from "../name";
import type { Rdata } from "../record-set";
import type { Token } from "../tokenizer";
import type { WireReader } from "../wire";

export const MAX_RDATA_BYTES = 0xffff;

/** Bytes, one in each character. */
export type Octets = string;

/** One part of a record's data. Each method throws a `UserError` for data that do not fit. */
export interface Field {
  parse(input: TextInput): Octets;
  format(reader: WireReader): string;
  /** For names: the canonical bytes of what may be compressed, or in another case. */
  expand?(reader: WireReader): Octets;
}

export interface Codec {
  /** A valid value, which errors show. */
  readonly example: string;
  readonly fields: readonly Field[];
  /** Rules across fields, whose breach makes the data malformed. */
  readonly check?: (data: Octets) => void;
  /** Rules that servers do not enforce. Data that break them can be written only as RFC 3597 bytes. */
  readonly checkSense?: (data: Octets) => void;
}

/** The tokens of one value, taken from the left. */
export class TextInput {
  #next = 0;

  constructor(
    private readonly tokens: readonly Token[],
    readonly resolveName: (text: string) => Name,
  ) {}

  peek(): Token | undefined {
    return this.tokens[this.#next];
  }

  take(what: string): string {
    const token = this.tokens[this.#next++];
    if (!token) throw invalid(`the ${what} is missing`);
    return token.text;
  }

  rest(): string[] {
    const texts = this.tokens.slice(this.#next).map(({ text }) => text);
    this.#next = this.tokens.length;
    return texts;
  }
}

/** Without a fix, the error shows the type's example. */
export function invalid(message: string, fix?: string): UserError {
  return new UserError({ code: "InvalidRecordData", message, fix });
}

/** Text as an error quotes it: a key may run to kilobytes. */
export function cite(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 57)}...` : text}"`;
}

export function sizedRdata(data: Octets): Rdata {
  if (data.length <= MAX_RDATA_BYTES) return data as Rdata;
  throw invalid(`the data take ${data.length} bytes, and a record holds ${MAX_RDATA_BYTES}`, "shorten them");
}
