import { hasDottedLabel, type Name } from "../../dns/name";
import { formatRdata, targetsOf } from "../../dns/rdata";
import { requireSet, updateRequest } from "../../dns/update";
import { refuse, type SetChange, type SetProblem } from "../kit";
import { isApexNs } from "./compose";
import { querySets } from "./query-sets";
import type { RemoteZone } from "./remote-zone";

/** In master-file text, where it is not an escaped backslash before three noughts. */
const ZERO_BYTE = /(?<!\\)(?:\\\\)*\\000/;

/** The changes that Samba would take and spoil past undoing. The server is asked what it is only if there are any. */
export async function spoiledBySamba(zone: RemoteZone, changes: readonly SetChange[]): Promise<SetProblem[]> {
  const problems = changes.flatMap((change) => spoiled(change, zone.name) ?? []);
  return problems.length > 0 && (await isSamba(zone)) ? problems : [];
}

function spoiled(change: SetChange, zone: Name): SetProblem | undefined {
  const { type, before, after } = change;
  if (isApexNs(change, zone) && before?.rdata.some((rdata) => !after?.rdata.includes(rdata))) {
    const cause = "would lose a server, and Samba ignores an update that removes one";
    return refuse(change, cause, "remove it with samba-tool dns delete");
  }
  if (type === "TXT" && after?.rdata.some((rdata) => ZERO_BYTE.test(formatRdata(type, rdata))))
    return refuse(change, "holds a zero byte, at which Samba would cut it off", "encode the text");
  const split = after && targetsOf(after).find(hasDottedLabel);
  if (split) {
    const cause = `points at ${split}, with a dot inside a label, at which Samba would split the label`;
    return refuse(change, cause, "use a name without that dot");
  }
  return undefined;
}

/** Samba cannot compare an SOA, and says so. */
async function isSamba(zone: RemoteZone): Promise<boolean> {
  const apex = { name: zone.name, type: "SOA" };
  const soa = (await querySets(zone, [apex], { wholeNames: false })).sets.get(apex);
  return !!soa && (await zone.primary().ask(updateRequest(zone.name, requireSet(soa)))).rcode === "NOTIMP";
}
