import { groupBy } from "../../base/group-by";
import { numeral } from "../../base/numeral";
import { zoneKey } from "../../model/governance";
import { describeSet } from "../../model/validation";
import { setKey } from "./ledger";
import type { Step } from "./step";
import { describeForeign, type Foreign, type Terms } from "./terms";

const MOST_NAMED = 20;

/** Warns of what the previewed step deletes or adopts, and gives the lines of `displaced`. */
export async function reviewPreview(step: Step, terms: Terms, mayDisplace: boolean): Promise<string[]> {
  const { ledger, engine } = step.run;
  const warn = async (code: string, says: string, things: readonly string[], fix?: string) => {
    if (things.length > 0) await engine.warn(step.handle, { code, message: `${says} ${named(things)}`, fix });
  };
  const adopted = await unmarked(terms.adopted(), step);
  const found = mayDisplace ? [...terms.overwritten(), ...adopted] : [];
  const isForeign = ({ zone, set }: Foreign) => !ledger.isHeld(zone, set);
  await ledger.lull.wait(() => !found.some(isForeign));
  const foreign = found.filter(isForeign);
  for (const { zone, set } of foreign) ledger.displaced.add(setKey(zone, set));

  // A sweep spares the sets of the resources that were heard of in the meantime.
  const spared = new Set(found.filter((each) => !isForeign(each)).map(({ zone, set }) => setKey(zone, set)));
  const deleted = (terms.plan?.zones ?? []).flatMap(({ zone, changes }) =>
    changes.filter((change) => !change.after && !spared.has(setKey(zone, change))).map(describeSet),
  );
  await warn("Deletes", "this deletes", deleted);
  if (!mayDisplace) {
    const fix = "remove the resource, unless the records are this configuration's to delete some day";
    await warn(
      "Adopts",
      "this adopts what is in DNS already:",
      adopted.map(({ set }) => describeSet(set)),
      fix,
    );
    return [];
  }
  const displaced = [...foreign.map(describeForeign), ...terms.removedRules()].sort();
  const fix =
    "plan again if Terraform reports an inconsistent plan, which means that these have changed since";
  await warn("Displaces", "this deletes or takes over what no resource here made:", displaced, fix);
  return displaced;
}

/** Those that the store does not know as a sibling's either. */
async function unmarked(sets: readonly Foreign[], { handle, run }: Step): Promise<Foreign[]> {
  const { session, engine } = run;
  const found: Foreign[][] = [];
  for (const own of groupBy(sets, ({ zone }) => zoneKey(zone)).values()) {
    const marks = await session.service.marks(
      (own[0] as Foreign).zone,
      own.map(({ set }) => set),
    );
    found.push(own.filter(({ set }) => !engine.isSibling(handle, marks.get(set)?.owner ?? "")));
  }
  return found.flat();
}

function named(things: readonly string[]): string {
  const distinct = [...new Set(things)];
  const more = distinct.length > MOST_NAMED ? ` and ${numeral(distinct.length - MOST_NAMED)} more` : "";
  return distinct.slice(0, MOST_NAMED).join("; ") + more;
}
