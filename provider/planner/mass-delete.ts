import type { SetMap, SetRef } from "../dns/record-set";
import { isSignerType } from "../dns/record-type";
import type { Policy } from "../model/policy";
import type { Caution, ZonePlan } from "./plan";

/** Guards against a manifest or a program that has lost its records. `declared` counts those that it has. */
export function massDelete(
  { zone, changes }: Pick<ZonePlan, "zone" | "changes">,
  facts: { readonly live: SetMap; readonly declared: number },
  { massDeletePercent = 30, massDeleteCount = 3 }: Policy,
): Omit<Caution, "fix"> | undefined {
  // A name that only changes type loses nothing.
  const replaced = new Set(changes.filter(({ before }) => !before).map(({ name }) => name));
  const deleted = changes.filter(({ name, after }) => !after && !replaced.has(name)).length;
  if (deleted === 0) return undefined;

  const counts = ({ name, type }: SetRef) =>
    !isSignerType(type) && !(name === zone.name && (type === "SOA" || type === "NS"));
  let total = 0;
  for (const set of facts.live) if (counts(set)) total++;
  const tooMany = deleted > massDeleteCount && deleted * 100 > massDeletePercent * total;
  if (!tooMany && deleted < total && facts.declared > 0) return undefined;
  const share = deleted < total && !tooMany ? `all ${deleted} of this owner's` : `${deleted} of the ${total}`;
  return {
    consent: "allowMassDelete",
    code: "MassDelete",
    message: `the plan deletes ${share} record sets in ${zone.name}`,
  };
}
