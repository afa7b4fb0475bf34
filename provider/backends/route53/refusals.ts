import type { Name } from "../../dns/name";
import { formatRdata } from "../../dns/rdata";
import { rdataBytes, type RecordSet, SetMap } from "../../dns/record-set";
import { aliasOf } from "../../dns/types/alias";
import type { SetChange } from "../../model/change";
import { excludeEachOther } from "../../model/validation";
import { type SetProblem, unmanagedIn } from "../backend";
import { refuse, zoneRefusal } from "../refusals";
import { isServiceBinding, unnamedKeyIn, writeValue } from "./spelling";

const MAX_VALUES_PER_SET = 400;
const MAX_VALUE_CHARACTERS = 4000;
const MAX_SERVICE_PRIORITY = 32_767;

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
    const alias = aliasOf(after);
    if (alias?.target === name) return refuse(change, "is an alias of itself", "give it another target");
    return (!alias && isServiceBinding(type) && bindingRefusal(after)) || [];
  });
}

function bindingRefusal(set: RecordSet): SetProblem | undefined {
  const [key] = set.rdata.flatMap((rdata) => unnamedKeyIn(set.type, rdata) ?? []);
  if (key) return refuse(set, `has ${key}, and Route 53 takes no service key by number`, "remove that key");
  if (set.rdata.every((rdata) => rdataBytes(rdata).readUInt16BE() <= MAX_SERVICE_PRIORITY)) return undefined;
  return refuse(set, `has a priority over Route 53's ${MAX_SERVICE_PRIORITY}`, "lower it");
}
