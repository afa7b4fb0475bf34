import { type RecordSet, refuse, type SetChange, type SetProblem, withoutOptions } from "../kit";
import type { Contents } from "./contents";
import { fromValue, toValue } from "./spelling";
import { planOf } from "./zones";

const MOST_TXT_BYTES = 8192;

/** `contents` is absent for a zone that is yet to be created. */
export function refusalsOf(changes: readonly SetChange[], contents: Contents | undefined): SetProblem[] {
  if (changes.length > 0 && contents?.zone.type === "secondary") {
    const message = `${contents.zone.name} is a secondary zone at Cloudflare`;
    return [{ code: "UnsupportedChange", message, fix: "change it on its primary server" }];
  }
  const { minTtl } = planOf(contents?.zone);
  const cuts = new Map(changes.filter(({ type }) => type === "NS").map(({ name, after }) => [name, !!after]));
  const isCut = ({ name }: RecordSet) => cuts.get(name) ?? !!contents?.recordsOf({ name, type: "NS" }).length;
  return changes.flatMap(({ after: set }) => {
    if (!set) return [];
    if (set.name.includes("\\"))
      return refuse(set, "has a name that Cloudflare's API cannot spell", "use letters, digits, - and _");
    if (set.ttl < minTtl) {
      const cause = `has a TTL of ${set.ttl}, which Cloudflare takes only in Enterprise zones`;
      return refuse(set, cause, `give it ${minTtl} or more`);
    }
    if (set.type === "DS" && !isCut(set))
      return refuse(set, "has no NS beside it, which Cloudflare requires", "declare the delegation too");
    if (set.type === "TXT" && set.rdata.map(withoutOptions).join("").length > MOST_TXT_BYTES)
      return refuse(
        set,
        "is longer than the 8,192 bytes that Cloudflare takes at a name",
        "remove some text",
      );
    if (survivesSpelling(set)) return [];
    return refuse(
      set,
      "has a value that Cloudflare's fields cannot hold",
      "write it in its type's usual form",
    );
  });
}

/** Bytes that are not UTF-8, or that do not fit their type, would come back as others. */
function survivesSpelling(set: RecordSet): boolean {
  try {
    return set.rdata.map(withoutOptions).every((rdata) => fromValue(set.type, toValue(set, rdata)) === rdata);
  } catch {
    return false;
  }
}
