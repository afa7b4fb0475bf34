import type { Problem } from "../../base/problems";
import type { Name } from "../../dns/name";
import { type RecordSet, sameRdata, SetMap } from "../../dns/record-set";
import { isSignerType } from "../../dns/record-type";
import { aliasOf } from "../../dns/types/alias";
import { type OptionName, withEvenOptions } from "../../dns/types/value-options";
import type { IgnoreRule } from "../../model/declarations";
import { ignoreMatcher } from "../../model/ignore";
import { covers, type Reservation } from "../../model/reservation";
import { hasDeclarableOptions } from "../../model/set-options";
import { parseOwnerName, spellName } from "../../model/spelling";
import { describeSet, excludeEachOther, isSignatureData } from "../../model/validation";
import { misplacement } from "../../planner/rules/placement";
import type { RecordsFile } from "./formats/format";

/** What matters of the backend that a zone will be declared on. */
export interface Destination {
  readonly reservations: readonly Reservation[];
  readonly aliases: boolean;
  readonly valueOptions: readonly OptionName[];
  readonly apexCname?: boolean;
}

const LEASED_TYPES = ["A", "AAAA", "PTR"];

/** What a manifest can and should declare of a zone. All else is left alone, with a warning, unless a signer wrote it. */
export function declarable(zone: Name, read: RecordsFile, destination: Destination): RecordsFile {
  const signed = read.sets.some(({ type }) => type === "RRSIG");
  const unsigned = read.sets.filter(({ type }) => !(signed ? isSignerType(type) : isSignatureData(type)));
  const own = withoutLeases(zone, withoutReserved({ ...read, sets: unsigned }, destination.reservations));
  const kept = withSoundIgnores(zone, withoutClashes(zone, evened(own), destination));
  if (read.sets.length > 0 || read.ignore.length > 0) return kept;
  return partly(kept, `${zone} has no records`, "add manage: all if it is meant to be empty");
}

/** A manifest that declared such a set would own it, and undo or delete what its writer does. */
function withoutReserved(contents: RecordsFile, reservations: readonly Reservation[]): RecordsFile {
  const sets = contents.sets.filter((set) => !reservations.some((reservation) => covers(reservation, set)));
  const count = contents.sets.length - sets.length;
  if (count === 0) return contents;
  const keepers = [...new Set(reservations.map(({ keeper }) => keeper))].join(" or to ");
  const message = `left out ${count} record set${count === 1 ? "" : "s"} that may belong to ${keepers}`;
  return warned({ ...contents, sets }, { code: "NotImported", message, fix: "declare those that are yours" });
}

/** A DHCP server marks each name that it registers with a DHCID (RFC 4703), and goes on to register more. */
function withoutLeases(zone: Name, contents: RecordsFile): RecordsFile {
  const marked = new Set(contents.sets.filter(({ type }) => type === "DHCID").map(({ name }) => name));
  const isLeased = ({ name, type }: RecordSet) => marked.has(name) && LEASED_TYPES.includes(type);
  const leases = new Set(contents.sets.filter(isLeased).map(({ name }) => name));
  if (leases.size === 0) return contents;
  const sets = contents.sets.filter((set) => set.type !== "DHCID" && !isLeased(set));
  const cause = `${zone} has DHCP leases (names with a DHCID: ${marked.size}), which are left out`;
  return partly({ ...contents, sets }, cause, "leave manage as it is, so that new leases stay");
}

function evened(contents: RecordsFile): RecordsFile {
  const warnings = [...contents.warnings];
  const sets = contents.sets.map((set) => {
    const even = withEvenOptions(set);
    if (sameRdata(even.rdata, set.rdata)) return set;
    warnings.push({
      code: "OptionsChanged",
      message: `only some values of ${describeSet(set)} are proxied or have an automatic TTL, and all are declared so`,
      fix: "check the first plan",
      place: contents.placeOf?.(set),
    });
    return even;
  });
  return { ...contents, sets, warnings };
}

function withoutClashes(zone: Name, contents: RecordsFile, { aliases, apexCname }: Destination): RecordsFile {
  const faultOf = (set: RecordSet) =>
    misplacement(set, zone, apexCname)?.message ??
    (hasDeclarableOptions(set, zone)
      ? undefined
      : `${describeSet(set)} has routes or options that cannot be declared`) ??
    (!aliases && aliasOf(set) ? `${describeSet(set)} is an alias, which its backend cannot hold` : undefined);
  const cnames = new Set(
    contents.sets.filter((set) => set.type === "CNAME" && !faultOf(set)).map(({ name }) => name),
  );
  const [ignore, warnings] = [[...contents.ignore], [...contents.warnings]];
  const sets = contents.sets.filter((set) => {
    const clashes = cnames.has(set.name) && excludeEachOther(set.type, "CNAME", set.name === zone);
    const fault =
      faultOf(set) ?? (clashes ? `${describeSet(set)} cannot stand beside the CNAME there` : undefined);
    if (fault === undefined) return true;
    ignore.push({ name: spellName(set.name, zone), types: [set.type] });
    warnings.push({
      code: "NotImported",
      message: `${fault}, so it is put under ignore`,
      place: contents.placeOf?.(set),
    });
    return false;
  });
  return { ...contents, sets, ignore, warnings };
}

/** No set may be both declared and ignored. */
function withSoundIgnores(zone: Name, contents: RecordsFile): RecordsFile {
  if (contents.ignore.length === 0) return contents;
  const byName = new SetMap(contents.sets);
  const ignore: IgnoreRule[] = [];
  let result: RecordsFile = { ...contents, ignore };
  for (const rule of contents.ignore) {
    const { name = "*", types } = rule;
    const isPattern = name.includes("*");
    const covered = (isPattern ? contents.sets : byName.at(parseOwnerName(name, zone))).filter(
      ignoreMatcher(zone, [rule]),
    );
    const [first] = covered;
    if (!first) {
      ignore.push(rule);
    } else if (isPattern || !types) {
      result = partly(
        result,
        `to ignore "${name}" in ${zone} would also ignore ${describeSet(first)}`,
        "leave manage as it is, so that what was left out stays",
      );
    } else {
      const rest = types.filter((type) => !covered.some((set) => set.type === type));
      if (rest.length > 0) ignore.push({ name, types: rest });
      const message = `${describeSet(first)} is declared, so it is not ignored with the record that was left out there`;
      result = warned(result, {
        code: "DeclaredAndIgnored",
        message,
        fix: "check the first plan",
        place: contents.placeOf?.(first),
      });
    }
  }
  return result;
}

function partly(contents: RecordsFile, cause: string, fix: string): RecordsFile {
  const message = `${cause}, so the zone does not get manage: all`;
  return warned({ ...contents, partial: true }, { code: "NotImported", message, fix });
}

function warned(contents: RecordsFile, warning: Problem): RecordsFile {
  return { ...contents, warnings: [...contents.warnings, warning] };
}
