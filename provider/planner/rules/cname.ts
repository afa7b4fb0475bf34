import type { SetRef } from "../../dns/record-set";
import type { Finding } from "../../model/finding";
import { excludeEachOther } from "../../model/validation";
import type { Rule } from "./rule";

/** The first of the sets at a name that cannot stand beside this one, and that `stays`. */
export function rivalOf<Other extends Pick<SetRef, "type">>(
  { type }: Pick<SetRef, "type">,
  neighbours: readonly Other[],
  { stays = () => true, atApex }: { stays?: (other: Other) => boolean; atApex?: boolean } = {},
): Other | undefined {
  for (const other of neighbours)
    if (excludeEachOther(other.type, type, atApex) && stays(other)) return other;
  return undefined;
}

/** A CNAME stands alone at its name. Where it and its rival are both new, it is the one at fault. */
export const cnameRule: Rule =
  ({ zone, live, changes, apexCname }) =>
  (change) => {
    const { name, type, before, after } = change;
    const atApex = name === zone.name;
    // At the apex of most backends it is out of place, whatever stands there.
    if (before || !after || (atApex && type === "CNAME" && !apexCname)) return undefined;
    const rival = rivalOf(change, live.at(name), {
      atApex,
      stays: (set) => changes().get(set)?.after !== null,
    });
    if (rival) return clash(change, rival.type, `delete the ${rival.type} in the same batch`);
    const added =
      type === "CNAME" &&
      rivalOf(change, changes().at(name), { atApex, stays: (other) => other.after !== null });
    return added ? { ...clash(change, added.type, "keep one of the two"), rivalIsNew: true } : undefined;
  };

function clash({ name, type }: SetRef, rival: string, fix: string): Finding {
  const message = `${name} ${type} cannot stand beside the ${rival} there`;
  return { code: "CnameIsNotUniqueError", message, fix, set: { name, type }, rival };
}
