import { isWithin, type Name } from "../../dns/name";
import { formatRdata } from "../../dns/rdata";
import { SetMap } from "../../dns/record-set";
import type { SetChange } from "../../model/change";
import { describeSet, excludeEachOther } from "../../model/validation";
import { type SetProblem, unmanagedIn } from "../backend";
import { unsupportedTypes } from "../support";
import { isVital } from "./compose";
import { writeValue } from "./spelling";
import { SUPPORT } from "./support";

const MAX_VALUES_PER_SET = 400;
const MAX_VALUE_CHARACTERS = 4000;

export function refusalsOf(zone: Name, changes: readonly SetChange[], live: SetMap): SetProblem[] {
  const unmanaged = new SetMap(unmanagedIn(live).map(({ set, message }) => ({ ...set, message })));
  const others = changes.flatMap(({ name, type, after }): SetProblem | [] => {
    const set = { name, type };
    const refuse = (cause: string, fix: string, code = "UnsupportedChange") => ({
      code,
      message: `${describeSet(set)} ${cause}`,
      fix,
      set,
    });
    if (!isWithin(name, zone)) return refuse(`is outside ${zone}`, "declare it in its own zone");
    if (!after) {
      return isVital(set, zone)
        ? refuse("cannot be deleted, since a zone must have it", "give it other values instead")
        : [];
    }
    if (SUPPORT.types !== "any" && !SUPPORT.types.includes(type)) return [];
    const rival = unmanaged
      .at(name)
      .find((other) => other.type === type || excludeEachOther(other.type, type));
    if (rival) {
      return refuse(
        `cannot be written: ${rival.message}`,
        "do not declare it, or first delete that set with AWS's own tools",
        "UnmanagedSet",
      );
    }
    if (type === "NS" && name.startsWith("*."))
      return refuse("is a wildcard delegation, which Route 53 does not take", "delegate each name");
    if (after.rdata.length > MAX_VALUES_PER_SET) {
      return refuse(
        `has ${after.rdata.length} values, and Route 53 takes ${MAX_VALUES_PER_SET}`,
        "spread them over several names",
      );
    }
    if (after.rdata.some((rdata) => formatRdata(type, rdata).startsWith("\\#"))) {
      return refuse(
        "holds data that can be written only as bytes, which Route 53 does not take",
        `give it a valid ${type} value`,
      );
    }
    if (after.rdata.some((rdata) => writeValue(type, rdata).length > MAX_VALUE_CHARACTERS)) {
      return refuse(
        `has a value over Route 53's ${MAX_VALUE_CHARACTERS} characters, quotes and escapes included`,
        "shorten it",
      );
    }
    return [];
  });
  return [...unsupportedTypes(SUPPORT, changes), ...others];
}
