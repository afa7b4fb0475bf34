import { UserError } from "../../base/problems";
import type { Name } from "../name";
import type { Rdata, RecordType } from "../record-set";
import type { Token } from "../tokenizer";
import { parseIpv4 } from "../types/address";
import { cite, invalid, sizedRdata, TextInput } from "../types/codec";
import { domainName } from "../types/names";
import { integerOctets, parseInteger } from "../types/numbers";

// What dig and Windows DNS put in their dumps of a zone, beyond the master-file format.

const DIG_FAILURE =
  /^(?:; Transfer failed\.|;; (?:communications error|connection timed out|no servers could be reached))/m;
const DIG_SUCCESS = /^;; XFR size:/m;
const WINDOWS_HEADER = /^; +Database file .*\n; +Zone version:/m;
const HEADER_LENGTH = 1000;

export const AGING_STAMP = /^\[AGE:\d+\]$/i;

/** The private types under which Windows DNS transfers its WINS settings. */
export const WINS_TYPES: ReadonlyMap<string, RecordType> = new Map([
  ["WINS", "TYPE65281"],
  ["WINSR", "TYPE65282"],
]);
const WINS_FLAGS = new Map([
  ["LOCAL", 0x1_0000],
  ["SCOPE", 0x8000_0000],
]);

/** dig reports a failure in a comment, so what it saved would read as a smaller zone. */
export function refuseFailedTransfer(text: string, file: string): void {
  const at = text.search(DIG_FAILURE);
  if (at < 0 || DIG_SUCCESS.test(text.slice(at))) return;
  throw new UserError({
    code: "IncompleteTransfer",
    message: "dig says here that the transfer failed, so records may be missing",
    fix: "transfer the zone again, or remove this line if the file is whole",
    place: { file, line: text.slice(0, at).split("\n").length, column: 1 },
  });
}

/** `KEY 0 ANY TSIG ...`, which dig prints after each message of a signed transfer. */
export function isSignatureLine(tokens: readonly Token[]): boolean {
  return tokens[2]?.text === "ANY" && tokens[3]?.text === "TSIG";
}

export function isWindowsExport(text: string): boolean {
  return WINDOWS_HEADER.test(text.slice(0, HEADER_LENGTH));
}

/** `[LOCAL] [SCOPE] L2 C900`, then the WINS servers or, for WINSR, the domain. */
export function parseWins(
  type: RecordType,
  tokens: readonly Token[],
  resolve: (text: string) => Name,
): Rdata {
  const input = new TextInput(tokens, resolve);
  let flags = 0;
  const take = (letter: "L" | "C", what: string) => {
    const text = input.take(what);
    if (text[0]?.toUpperCase() === letter) return parseInteger(text.slice(1), what, 2 ** 32 - 1);
    throw invalid(`${cite(text)} is not the ${what}`, "write it like WINS L2 C900 ( 192.0.2.1 )");
  };
  while (WINS_FLAGS.has(input.peek()?.text.toUpperCase() ?? "")) {
    flags |= WINS_FLAGS.get(input.take("flag").toUpperCase()) ?? 0;
  }
  const head = [flags, take("L", "lookup timeout"), take("C", "cache timeout")];
  const octets = (values: number[]) => values.map((value) => integerOctets(value, 4)).join("");
  if (type === WINS_TYPES.get("WINS")) {
    const servers = input.rest().map(parseIpv4);
    return sizedRdata(octets([...head, servers.length]) + servers.join(""));
  }
  const domain = domainName("domain").parse(input);
  if (input.peek()) throw invalid("WINSR takes one domain", "remove what follows it");
  return sizedRdata(octets(head) + domain);
}
