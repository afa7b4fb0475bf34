import type { Name } from "../../dns/name";
import { formatRdata } from "../../dns/rdata";
import { SetMap } from "../../dns/record-set";
import type { SetChange } from "../../model/change";
import { excludeEachOther } from "../../model/validation";
import { type SetProblem, unmanagedIn } from "../backend";
import { refuse, zoneRefusal } from "../refusals";
import { writeValue } from "./spelling";

const MAX_VALUES_PER_SET = 400;
const MAX_VALUE_CHARACTERS = 4000;

export function refusalsOf(zone: Name, changes: readonly SetChange[], live: SetMap): SetProblem[] {
  const unmanaged = new SetMap(unmanagedIn(live).map(({ set, message }) => ({ ...set, message })));
  return changes.flatMap((change): SetProblem | [] => {
    const { name, type, after } = change;
    const refusal = zoneRefusal(zone, change);
    if (refusal || !after) return refusal ?? [];
    const rival = unmanaged
      .at(name)
      .find((other) => other.type === type || excludeEachOther(other.type, type));
    if (rival) {
      return refuse(
        change,
        `cannot be written: ${rival.message}`,
        "do not declare it, or first delete that set with AWS's own tools",
        "UnmanagedSet",
      );
    }
    if (type === "NS" && name.startsWith("*."))
      return refuse(change, "is a wildcard delegation, which Route 53 does not take", "delegate each name");
    if (after.rdata.length > MAX_VALUES_PER_SET) {
      return refuse(
        change,
        `has ${after.rdata.length} values, and Route 53 takes ${MAX_VALUES_PER_SET}`,
        "spread them over several names",
      );
    }
    if (after.rdata.some((rdata) => formatRdata(type, rdata).startsWith("\\#"))) {
      return refuse(
        change,
        "holds data that can be written only as bytes, which Route 53 does not take",
        `give it a valid ${type} value`,
      );
    }
    if (after.rdata.some((rdata) => writeValue(type, rdata).length > MAX_VALUE_CHARACTERS)) {
      return refuse(
        change,
        `has a value over Route 53's ${MAX_VALUE_CHARACTERS} characters, quotes and escapes included`,
        "shorten it",
      );
    }
    return [];
  });
}
