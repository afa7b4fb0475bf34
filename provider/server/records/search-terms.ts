import { matchesGlob } from "../../base/glob";
import { unlessInvalid } from "../../base/problems";
import { parseName, splitLabels } from "../../dns/name";
import { comparableRdata, targetsOf, TYPES_WITH_TARGET } from "../../dns/rdata";
import type { RecordSet } from "../../dns/record-set";
import { addressOf, type AddressRange, parseRange, reverseGlob } from "../../dns/reverse";
import { ALIAS_MARK } from "../../dns/types/alias";
import { MAX_STRING_BYTES } from "../../dns/types/strings";
import { OPTIONS_MARK, withoutOptions } from "../../dns/types/value-options";
import type { BytePattern, SetFilter } from "../../model/set-filter";

/** One way to read what was typed. The store narrows the sets down by `filters`, and `matches` decides. */
export interface Term {
  readonly field: "name" | "data";
  readonly filters: readonly SetFilter[];
  readonly matches: (set: RecordSet) => boolean;
}

const TEXT_TYPES = ["TXT", "SPF", "CAA", "URI"];
const CASE_BIT = 0x20;
/** A label's length, which stands in a record where its text has a dot, is below 64. So is a dot. */
const DOT: BytePattern = { value: 0, mask: 0xc0 };

/** Every way to read the text: as an address or a range, as a name or a part of one, and as text in a record. */
export function termsOf(text: string): Term[] {
  const range = rangeOf(text);
  const glob = globOf(text);
  // No name holds a whole address, but one may hold its start.
  const byName = parseRange(text) ? [] : [nameTerm(glob), targetTerm(glob)];
  return [...(range ? addressTerms(range) : []), ...byName, textTerm(text)];
}

/** An address, its reverse name, `192.0.2.0/24`, or the first octets, as in `192.0.2.` and `192.0.*`. */
function rangeOf(text: string): AddressRange | undefined {
  const octets = /^\d+(?:\.\d+){0,2}(?=\.\*?$)|^\d+\.\d+\.\d+$/.exec(text)?.[0].split(".");
  if (octets) return parseRange(`${[...octets, 0, 0, 0].slice(0, 4).join(".")}/${octets.length * 8}`);
  return parseRange(unlessInvalid(() => addressOf(parseName(text)))?.toString() ?? text);
}

/** Without a star the text is any part of a name. With one it runs from the start to a label's end. A final dot makes it whole. */
function globOf(text: string): string {
  const labels = text.split(".").map((label) => unlessInvalid(() => punycodeOf(label)) ?? label);
  const glob = labels.join(".").toLowerCase();
  if (/.\..+\.$|\*.*\.$/.test(glob)) return glob;
  return glob.includes("*") ? `${glob}.*` : `*${glob}*`;
}

function punycodeOf(label: string): string {
  return /[^\0-\x7f]/.test(label) ? splitLabels(label).join(".") : label;
}

function nameTerm(glob: string): Term {
  return { field: "name", filters: [{ glob }], matches: ({ name }) => matchesGlob(name, glob) };
}

function targetTerm(glob: string): Term {
  // An escape stands for other bytes than its own.
  const dataPart = longestPiece(glob.split(/\*|\\(?:\d{1,3}|.)?/));
  const aliases = { types: ["A", "AAAA"], dataStart: exactly(Buffer.from(ALIAS_MARK, "latin1")) };
  return {
    field: "data",
    filters: [{ types: [...TYPES_WITH_TARGET], dataPart }, aliases, withOptionsAmong(aliases.types)],
    matches: (set) => targetsOf(set).some((target) => matchesGlob(target, glob)),
  };
}

function textTerm(typed: string): Term {
  const text = typed.replace(/^"(.+)"$/s, "$1");
  const folded = (octets: string) => octets.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
  const needle = folded(Buffer.from(text).toString("latin1"));
  // 192.0.2.1 is not in 192.0.2.10.
  const whole = parseRange(text) && new RegExp(`(?<![\\da-f])${needle.replaceAll(".", "\\.")}(?![\\da-f])`);
  const holds = (value: string) => whole?.test(value) ?? matchesGlob(value, `*${needle}*`);
  return {
    field: "data",
    // A long text is cut into strings, and a cut may run through what is sought.
    filters: [
      { types: TEXT_TYPES, dataLongerThan: MAX_STRING_BYTES },
      { types: TEXT_TYPES, dataPart: longestPiece(text.split("*")) },
    ],
    matches: ({ type, rdata }) =>
      TEXT_TYPES.includes(type) &&
      rdata.some((value) => holds(folded(comparableRdata(type, withoutOptions(value))))),
  };
}

function addressTerms(range: AddressRange): Term[] {
  const type = range.base.kind() === "ipv4" ? "A" : "AAAA";
  const bytes = range.base.toByteArray().map((value, index) => {
    const bits = Math.min(Math.max(range.bits - index * 8, 0), 8);
    return { value, mask: (0xff00 >> bits) & 0xff };
  });
  const isInRange = (rdata: string) =>
    rdata.length === bytes.length &&
    bytes.every(({ value, mask }, index) => ((rdata.charCodeAt(index) ^ value) & mask) === 0);
  return [
    { field: "name", filters: [{ glob: reverseGlob(range) }], matches: ({ name }) => range.covers(name) },
    {
      field: "data",
      filters: [{ types: [type], dataStart: bytes.filter(({ mask }) => mask > 0) }, withOptionsAmong([type])],
      matches: (set) => set.type === type && set.rdata.map(withoutOptions).some(isInRange),
    },
  ];
}

/** Options stand before the data, so the store cannot tell how those start. */
function withOptionsAmong(types: readonly string[]): SetFilter {
  return { types, dataStart: exactly(Buffer.from(OPTIONS_MARK, "latin1")) };
}

/** In either case, and with dots that fit both text and names. */
function longestPiece(pieces: readonly string[]): BytePattern[] {
  const longest = pieces.reduce((best, piece) => (piece.length > best.length ? piece : best));
  return Array.from(Buffer.from(longest), (value) => {
    const char = String.fromCharCode(value);
    return char === "." ? DOT : { value, mask: /[a-z]/i.test(char) ? 0xff ^ CASE_BIT : 0xff };
  });
}

function exactly(bytes: Buffer): BytePattern[] {
  return Array.from(bytes, (value) => ({ value, mask: 0xff }));
}
