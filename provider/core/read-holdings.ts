import type { ZoneBackend } from "../backends/backend";
import { SetMap, type SetRef } from "../dns/record-set";
import { TransferDenied } from "../dns/transfer";
import type { ZoneRef } from "../model/governance";
import type { Holdings } from "../model/owner";
import type { Claim } from "../planner/plan";
import { withCompanions } from "../planner/rules/delegation";
import { needsWholeZone } from "../planner/rules/guarded-names";
import { termsOf } from "./check";
import { knownSets, type Loaded, locatedIn } from "./load";

interface Touched {
  readonly zone: ZoneRef;
  readonly changes: readonly (SetRef & { readonly before?: object | null })[];
  readonly claims?: readonly Claim[];
}

/** Reads all that the rules need to judge changes to these sets. Only a new CNAME needs every type at its name. */
export async function readHoldings(
  { zone, changes, claims = [] }: Touched,
  backend: ZoneBackend,
  loaded: Loaded,
  wholeNames = changes.some(({ type, before }) => type === "CNAME" && !before),
): Promise<Holdings> {
  const located = locatedIn(loaded, zone);
  const { apexCname } = located;
  const whole = needsWholeZone(zone, changes, termsOf(loaded));
  const names =
    whole || !located.known ? undefined : [...new Set([...changes, ...claims].map(({ name }) => name))];
  const known = await knownSets(located, loaded, names);
  // The first view's owner groups bind its mirrors, also for a set that those lack.
  const first = loaded.authority?.zone(zone)?.zone.mirrorOf ? located.first?.known : undefined;
  for (const set of first
    ? await loaded.context.store.sets(
        first.id,
        changes.map(({ name }) => name),
      )
    : []) {
    const { ownerGroup } = set;
    if (ownerGroup && !known.get(set)?.ownerGroup)
      known.put({ ...set, owner: null, ...known.get(set), ownerGroup });
  }
  // Another owner may have deleted a shared value that is about to be adopted.
  const refs = [...changes, ...claims.filter(({ share }) => share)];
  const byName = () => backend.readSets(withCompanions(refs), { wholeNames });
  if (!whole) return { live: refs.length > 0 ? await byName() : new SetMap(), known, apexCname };
  const live = await backend.readZone().catch((error: unknown) => {
    if (error instanceof TransferDenied) return byName();
    throw error;
  });
  return { live, known, apexCname };
}
