import { aliasOf, formatRdata, type RecordSet, refuse, type SetChange, type SetProblem } from "../kit";
import { isServiceBinding, unnamedKeyIn, writeValue } from "./spelling";

const MAX_VALUE_CHARACTERS = 4000;
const MAX_SERVICE_PRIORITY = 32_767;

export function refusalsOf(changes: readonly SetChange[]): SetProblem[] {
  return changes.flatMap((change): SetProblem | [] => {
    const { name, type, after } = change;
    if (!after) return [];
    if (type === "NS" && name.startsWith("*."))
      return refuse(change, "is a wildcard delegation, which Route 53 does not take", "delegate each name");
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
  if (set.rdata.every((rdata) => parseInt(formatRdata(set.type, rdata)) <= MAX_SERVICE_PRIORITY))
    return undefined;
  return refuse(set, `has a priority over Route 53's ${MAX_SERVICE_PRIORITY}`, "lower it");
}
