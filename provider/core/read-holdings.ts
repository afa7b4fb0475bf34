import type { ZoneBackend } from "../backends/backend";
import { SetMap, type SetRef } from "../dns/record-set";
import type { ZoneRef } from "../model/governance";
import { withCompanions } from "../planner/rules/delegation";
import type { Holdings } from "../planner/rules/rule";
import { knownSets, type Loaded, locatedIn } from "./load";

interface Touched {
  readonly zone: ZoneRef;
  readonly changes: readonly (SetRef & { readonly before?: object | null })[];
  readonly claims?: readonly SetRef[];
}

/** Reads all that the rules need to judge changes to these sets. Only a new CNAME needs every type at its name. */
export async function readHoldings(
  { zone, changes, claims = [] }: Touched,
  backend: ZoneBackend,
  loaded: Loaded,
  wholeNames = changes.some(({ type, before }) => type === "CNAME" && !before),
): Promise<Holdings> {
  const located = locatedIn(loaded, zone);
  const names = located.known && [...new Set([...changes, ...claims].map(({ name }) => name))];
  const known = await knownSets(located, loaded, names);
  const live =
    changes.length > 0 ? await backend.readSets(withCompanions(changes), { wholeNames }) : new SetMap();
  return { live, known };
}
