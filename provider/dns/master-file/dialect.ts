import type { Place } from "../../base/problems";
import type { Name } from "../name";
import type { Entry, Token } from "../tokenizer";
import type { ValueOptions } from "../types/value-options";

export interface DialectRecord {
  readonly name: Name;
  /** All that follows the owner. */
  readonly tokens: readonly Token[];
  readonly entry: Entry;
  readonly place: Place;
}

/** Where a product's zone files mean something else than they would to BIND. */
export interface Dialect {
  /** The owner as BIND would spell it. */
  readonly owner?: (text: string, entry: Entry) => string;
  /** What follows the owner as BIND would spell it, or nothing to leave the record out. */
  readonly fields?: (record: DialectRecord) => readonly Token[] | undefined;
  /** The options of the record's value. It is asked after `fields`. */
  readonly options?: (entry: Entry) => ValueOptions | undefined;
  /** Data may be a Route 53 alias, as a manifest spells it. */
  readonly hasAliases?: boolean;
  /** A CNAME may stand beside the apex's other records. */
  readonly hasApexCname?: boolean;
  /** The SOA's last field stands for `$TTL`, even where the SOA has a TTL of its own. */
  readonly soaGivesDefaultTtl?: boolean;
}
