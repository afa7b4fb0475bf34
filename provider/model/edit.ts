import { z } from "zod";
import { type Problem, problemsOf, throwIfAny, UserError } from "../base/problems";
import { isWithin, type Name, parseName, ROOT } from "../dns/name";
import type { RecordType } from "../dns/record-set";
import { parseType } from "../dns/record-type";
import { nameInClasslessZone, parseAddress, reverseName } from "../dns/reverse";
import type { DeclaredSet } from "./declarations";
import { type Finding, plain } from "./finding";
import type { ZoneRef } from "./governance";
import { declareSet } from "./spelling";

const text = z.string().min(1);

export const editSchema = z.strictObject({
  changeType: z.enum(["Add", "DeleteRecordSet"]),
  inputName: text.describe("An absolute name or, for a PTR, an address."),
  type: text,
  ttl: z.int().optional(),
  value: z.string().optional().describe("One record's data. A delete without it removes the whole set."),
  backend: text.optional().describe("Which view of the zone, where there are several."),
});

export type Edit = z.infer<typeof editSchema>;

export interface EditRequest {
  readonly changes: readonly Edit[];
  readonly comment?: string;
  readonly ownerGroup?: string;
}

/** An edit that has been read, and whose zone has been found. */
export interface PlacedEdit {
  readonly index: number;
  readonly input: Edit;
  readonly zone: ZoneRef;
  readonly name: Name;
  readonly type: RecordType;
  readonly record?: DeclaredSet;
}

/** `name` is absolute or, for a PTR, an address. */
export interface SetQuestion {
  readonly name: string;
  readonly type: string;
  readonly backend?: string;
}

export function atEdit(index: number, problem: Problem): Problem {
  return { ...plain(problem), place: { property: `changes[${index}]` } };
}

/** Checks each change on its own, and finds its zone among `zones`. */
export function placeEdits(changes: readonly Edit[], zones: readonly ZoneRef[]) {
  const placed: PlacedEdit[] = [];
  const problems: Problem[] = [];
  changes.forEach((input, index) => {
    try {
      const { name, type, record } = readInput(input);
      const views = zones.filter(({ backend }) => (input.backend ?? backend) === backend);
      const found = discover(name, type, views);
      if ("code" in found) problems.push(atEdit(index, found));
      else placed.push({ index, input, type, record, ...found });
    } catch (error) {
      problems.push(...problemsOf(error).map((problem) => atEdit(index, problem)));
    }
  });
  return { placed, problems };
}

/** The set that a name and a type mean, and its zone among `zones`. */
export function placeSet({ name: inputName, ...rest }: SetQuestion, zones: readonly ZoneRef[]): PlacedEdit {
  const { placed, problems } = placeEdits([{ changeType: "DeleteRecordSet", inputName, ...rest }], zones);
  throwIfAny(problems.map(plain));
  return placed[0] as PlacedEdit;
}

/** An absolute name or, for a PTR, an address. */
export function parseInputName(inputName: string, type: RecordType): Name {
  const address = type === "PTR" ? parseAddress(inputName) : undefined;
  if (address) return reverseName(address);
  if (type !== "PTR" || !/^[\d.]+$|:/.test(inputName)) return parseName(inputName);
  const message = `"${inputName}" is not an IP address`;
  throw new UserError({ code: "InvalidIPAddress", message, fix: "correct it, or give the PTR's name" });
}

function readInput({ changeType, inputName, type: typed, ttl = 0, value }: Edit) {
  const type = parseType(typed);
  const name = parseInputName(inputName, type);
  if (value !== undefined)
    return { name, type, record: declareSet(ROOT, { name, type: typed, ttl, values: [value] }) };
  if (changeType === "DeleteRecordSet") return { name, type };
  throw new UserError({
    code: "MissingValue",
    message: `the Add of ${name} ${type} has no value`,
    fix: "give it one",
  });
}

/** The longest suffix wins, and a classless zone that holds the address wins over its parent. */
export function discover(
  wanted: Name,
  type: RecordType,
  zones: readonly ZoneRef[],
): { zone: ZoneRef; name: Name } | Finding {
  const [best, second] = zones
    .flatMap((zone) => {
      // A DS stands in the parent of the zone that it names.
      const holds = isWithin(wanted, zone.name) && !(type === "DS" && wanted === zone.name);
      const name = holds ? wanted : type === "PTR" ? nameInClasslessZone(wanted, zone.name) : undefined;
      return name ? { zone, name } : [];
    })
    .sort((a, b) => b.zone.name.length - a.zone.name.length);
  if (best && best.zone.name !== second?.zone.name) return best;
  const [message, fix] = best
    ? [`${best.zone.name} has several views`, "name the change's backend"]
    : [`no known zone holds ${wanted}`, "write the name in full, or declare its zone first"];
  return { code: "ZoneDiscoveryError", message, fix, set: { name: wanted, type }, target: best?.zone.name };
}
