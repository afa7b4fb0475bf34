import { mapAll } from "../../base/concurrency";
import type { Problem } from "../../base/problems";
import { type Name, parseName } from "../../dns/name";
import { type RecordSet, SetMap, type SetRef } from "../../dns/record-set";
import { describeSet } from "../../model/validation";
import { fromWireSet, wireName, type WireSet, wireSet, type WireZone } from "../schemas";
import type { Api } from "./api";
import { READS_AT_ONCE } from "./directory";

/** Past this many names, pages of the whole zone are usually fewer than requests by name. */
const MOST_FILTERS = 50;

export interface ListedSet extends RecordSet, Pick<WireSet, "id" | "ownerGroupId" | "accessLevel"> {}

/** The server's copy of a zone, or at least every set at the names of `refs`. */
export async function listSets(
  api: Api,
  zone: WireZone,
  refs?: readonly SetRef[],
): Promise<SetMap<ListedSet>> {
  const apex = parseName(zone.name);
  const names = refs && [...new Set(refs.map(({ name }) => name))];
  const filtered = names && names.length <= MOST_FILTERS && !names.some((name) => name.includes("\\"));
  const sets = new SetMap<ListedSet>();
  await mapAll<Name | undefined, void>(filtered ? names : [undefined], READS_AT_ONCE, async (name) => {
    const query = { recordNameFilter: name && wireName(name, apex) };
    const call = { path: ["zones", zone.id, "recordsets"], query, purpose: `list the records of ${apex}` };
    for await (const wire of api.list("recordSets", wireSet, call)) {
      const { id, ownerGroupId, accessLevel } = wire;
      const shown = accessLevel === "NoAccess" ? { ...wire, records: [] } : wire;
      sets.put({ ...fromWireSet(shown, apex), id, ownerGroupId, accessLevel });
    }
  });
  return sets;
}

export function isHidden(set: ListedSet | undefined): boolean {
  return set?.accessLevel === "NoAccess";
}

export function unreadable(set: SetRef): Problem {
  return {
    code: "UserIsNotAuthorizedError",
    message: `these keys may not read or change ${describeSet(set)}, which exists on the server`,
    fix: "ask the zone's admins for access",
  };
}
