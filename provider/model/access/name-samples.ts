import { fromByteArray } from "ipaddr.js";
import { unlessInvalid } from "../../base/problems";
import { isWithin, labelsOf, type Name, parentOf, parseName } from "../../dns/name";
import { isReverse, nameInClasslessZone, parseAddress, parseRange, reverseName } from "../../dns/reverse";
import { ALT, ALT_MATCH, FAIL, FIRST_RUNE, type Instruction, LAST_RUNE, MATCH, programOf } from "./pattern";

const ALPHABET = "xyzabcdefghijklmnopqrstuvw0123456789_-.";
const MOST_STATES = 2000;
const MOST_REMEMBERED = 200;

const remembered = new Map<string, string[][] | undefined>();

/**
 * The names below `base` are endless, but patterns and address ranges can tell only so many kinds of them apart.
 * Gives one name of each kind that `fits`, or nothing if the kinds are too many.
 */
export function sampleNames(
  base: Name,
  sources: readonly string[],
  fits: (name: Name) => boolean,
): Name[] | undefined {
  const ranges = sources.filter(parseRange);
  const patterns = sources.filter((source) => !ranges.includes(source));
  const key = JSON.stringify(patterns);
  if (remembered.size > MOST_REMEMBERED) remembered.clear();
  if (!remembered.has(key)) remembered.set(key, kindsOfPrefix(patterns));
  const kinds = remembered.get(key);
  const sample = (prefixes: readonly string[]) => {
    for (const prefix of prefixes) {
      const name = nameBelow(prefix, base);
      if (name && fits(name)) return name;
    }
    return [];
  };
  return kinds && [...kinds.flatMap(sample), ...addressesBelow(base, ranges).filter(fits)];
}

/** Runs all the patterns at once on every start of a name. Starts that leave them in one state are of one kind. */
function kindsOfPrefix(patterns: readonly string[]): string[][] | undefined {
  const programs = patterns.map(programOf);
  const foreign = programs.flatMap(({ inst }) =>
    inst.flatMap(({ runes: [rune = 0] }) => (rune > 0x7f ? rune : [])),
  );
  const alphabet = new Set(ALPHABET + String.fromCodePoint(...new Set(foreign)).toLowerCase());
  const kinds = new Map<string, string[]>();
  const queue = [{ prefix: "", states: programs.map(({ inst, start }) => reachable(inst, [start])) }];
  for (const { prefix, states } of queue) {
    for (const char of alphabet) {
      if (char === "." && /(?:^|\.)$/.test(prefix)) continue;
      const next = programs.map(({ inst }, index) => {
        const waiting = (states[index] ?? []).map((at) => inst[at] as Instruction);
        const taken = waiting.filter((step) => step.op !== MATCH && step.matchRune(char.codePointAt(0) ?? 0));
        return reachable(
          inst,
          taken.map(({ out }) => out),
        );
      });
      const key = JSON.stringify([next, char === "."]);
      if (!kinds.has(key) && queue.push({ prefix: prefix + char, states: next }) > MOST_STATES)
        return undefined;
      kinds
        .set(key, kinds.get(key) ?? [])
        .get(key)
        ?.push(prefix + char);
    }
  }
  return [...kinds.values()].filter(([prefix]) => !prefix?.endsWith("."));
}

/** The instructions that wait for a character, or have matched, once all that need none have been followed. */
function reachable(inst: readonly Instruction[], starts: readonly number[]): number[] {
  const seen = new Set(starts);
  const waiting: number[] = [];
  for (const at of seen) {
    const { op, out, arg } = inst[at] as Instruction;
    if (op === MATCH || (op >= FIRST_RUNE && op <= LAST_RUNE)) waiting.push(at);
    else if (op !== FAIL) seen.add(out);
    if (op === ALT || op === ALT_MATCH) seen.add(arg);
  }
  return waiting.sort((a, b) => a - b);
}

/** A kind of address starts where a range starts or ends, and only whole children of `base` are in use or not. */
function addressesBelow(base: Name, ranges: readonly string[]): Name[] {
  if (!isReverse(base)) return [];
  const v6 = base.endsWith("ip6.arpa.");
  const children = Array.from({ length: v6 ? 16 : 256 }, (_, number) => number.toString(v6 ? 16 : 10));
  const parent = parentOf(base) as Name;
  const classless = children.flatMap((child) => nameInClasslessZone(parseName(child, parent), base) ?? []);
  if (classless.length > 0) return classless;
  const zeros = "0.".repeat(Math.max((v6 ? 33 : 5) - labelsOf(base).length, 0));
  const edges = ranges.flatMap(edgesOf).filter((name) => name !== base && isWithin(name, base));
  return [...children.flatMap((child) => nameBelow(zeros + child, base) ?? []), ...edges];
}

/** The first address of a range, and the first after it. */
function edgesOf(range: string): Name[] {
  const bytes = Buffer.from(parseAddress(range.split("/")[0] ?? "")?.toByteArray() ?? []);
  const free = BigInt(bytes.length * 8 - (parseRange(range)?.bits ?? 0));
  const block = BigInt(`0x${bytes.toString("hex")}`) >> free;
  return [block, block + 1n].map((number) => {
    const hex = BigInt.asUintN(bytes.length * 8, number << free)
      .toString(16)
      .padStart(bytes.length * 2, "0");
    return reverseName(fromByteArray([...Buffer.from(hex, "hex")]));
  });
}

/** Nothing if it would be too long, or no international name. */
function nameBelow(prefix: string, base: Name): Name | undefined {
  return unlessInvalid(() => parseName(prefix, base));
}
