import { isUtf8 } from "node:buffer";
import {
  isVital,
  type Name,
  type RecordSet,
  refuse,
  type SetChange,
  type SetProblem,
  setToText,
} from "../kit";
import type { ResourceGroup } from "./resource-group";
import { labelOf, stringsIn } from "./spelling";

const MAX_VALUES = 20;
const MAX_TXT_CHARACTERS = 4096;
/** As `ns1-07.azure-dns.com.`. The national clouds have other endings. */
const AZURE_SERVER = /^ns\d+-\d+\.[\w-]*azure[\w-]*dns[\w.-]*$/;

export function refusalOf(
  change: SetChange,
  zone: Name,
  { api, config }: ResourceGroup,
): SetProblem | undefined {
  const { name, type, before, after } = change;
  if (!after || !name.endsWith(zone)) return undefined;
  if (!(type in api.records)) {
    const fix = `remove it, or use one of ${Object.keys(api.records).join(", ")}`;
    return refuse(
      change,
      `cannot be written, because ${api.title} has no ${type} records`,
      fix,
      "UnsupportedType",
    );
  }
  if (labelOf(change, zone) === undefined)
    return refuse(
      change,
      "has a name that Azure does not take",
      "use letters, digits, - and _, after any leading *",
    );
  if (type === "NS" && name.startsWith("*."))
    return refuse(change, "is a wildcard delegation, which Azure does not take", "delegate each name");
  const most = Math.max(config.maxValuesPerSet ?? MAX_VALUES, before?.rdata.length ?? 0);
  if (after.rdata.length > most) {
    const fix = "spread them over several names, or set maxValuesPerSet if Azure has raised the limit";
    return refuse(change, `has ${after.rdata.length} values, and Azure takes ${most}`, fix);
  }
  return valueRefusal(after) ?? (isVital(change, zone) ? apexRefusal(after, before) : undefined);
}

function valueRefusal(set: RecordSet): SetProblem | undefined {
  const { values } = setToText(set);
  if (values.some((value) => /^[^"]*\\/.test(value)))
    return refuse(
      set,
      "has a value that needs an escape, which Azure's API cannot spell",
      "give it a plain value",
    );
  const strings = values.flatMap(stringsIn);
  if (strings.some((bytes) => !isUtf8(bytes) || /\p{Cc}/u.test(bytes.toString()))) {
    const fix = "give it printable UTF-8, and split a long text between its characters";
    return refuse(set, "has a string that is not text, which Azure's API cannot spell", fix);
  }
  if (set.type !== "TXT") return undefined;
  if (values.includes('""'))
    return refuse(set, "has an empty value, which Azure does not take", "remove that value");
  const length = strings.join("").length;
  if (length <= MAX_TXT_CHARACTERS) return undefined;
  return refuse(
    set,
    `has ${length} characters, and Azure takes ${MAX_TXT_CHARACTERS} in a set`,
    "shorten it",
  );
}

/** Azure chooses a zone's name servers and the SOA's host, and keeps them. */
function apexRefusal(after: RecordSet, before: RecordSet | null): SetProblem | undefined {
  const hostsOf = (set: RecordSet) => setToText(set).values.map((value) => value.replace(/ .*/, ""));
  if (!before) {
    const fix = "leave it out until the zone exists";
    return refuse(after, "must keep the servers that Azure has yet to give the new zone", fix);
  }
  const given = hostsOf(before).filter((host) => after.type === "SOA" || AZURE_SERVER.test(host));
  if (given.every((host) => hostsOf(after).includes(host))) return undefined;
  const fix = `${after.type === "SOA" ? "begin it with" : "list"} ${given.join(" ")}, or do not declare it`;
  return refuse(after, "must keep the servers that Azure gave the zone", fix);
}
