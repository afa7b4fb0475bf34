import { UserError } from "../../base/problems";
import { directRun, knownSets, load, locatedIn } from "../../core/load";
import { outsideChanges } from "../../core/sync";
import { refOf } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import type { PlannedChange } from "../../planner/plan";
import type { Call, ServerContext } from "../context";
import { reading } from "../directory";
import { Refusal } from "../refusal";
import { askAdmins, canSeeChanges, visible } from "./access";

const MOST_SHOWN = 200;

/** By zone id. Those who ask at the same time share one transfer. */
const underWay = new Map<string, Promise<PlannedChange[]>>();

/** How live DNS differs from the store's copy, in the sets that the caller may read. It writes nothing. */
export async function compareZone(call: Call, id: string) {
  const found = await reading((directory) => {
    const known = visible(directory, directory.zone(id));
    const seesCause = canSeeChanges(directory, known);
    return {
      known,
      seesCause,
      rights: directory.authority.rightsIn(known.zone),
      ...askAdmins(directory, known.zone),
    };
  })(call);
  const { known, seesCause, rights, ...whom } = found;
  const pending = underWay.get(id) ?? differences(call.context, known).finally(() => underWay.delete(id));
  underWay.set(id, pending);
  const all = await pending.catch((error: unknown) => {
    throw error instanceof UserError && !seesCause
      ? new Refusal("invalid", "the zone could not be read from its server").explained(whom)
      : error;
  });
  const readable = all.filter(
    (change) => rights.decide(change, change.ownerGroup ?? null).level !== "NoAccess",
  );
  return { changes: readable.slice(0, MOST_SHOWN), count: readable.length };
}

async function differences(context: ServerContext, { zone }: KnownZone): Promise<PlannedChange[]> {
  const loaded = await load(directRun("sync", [refOf(zone)]), context);
  const located = locatedIn(loaded, zone);
  const live = await located.use((backend) => backend.readZone());
  return outsideChanges(live, await knownSets(located, loaded));
}
