import { type RecordSet, sameRdata } from "../dns/record-set";
import { hasOption, optionsOf, routedSet, routesOf } from "../dns/types/value-options";
import type { SetChange } from "../model/change";

/** The IDs of the routes that are still as the change left them. Someone may have changed the set's others since. */
export function standingRoutes({ before, after }: SetChange, live: RecordSet | undefined): string[] {
  if (!after || !live || !hasOption(after, "route") || !hasOption(live, "route")) return [];
  const ids = new Set(
    [before, after].flatMap((set) => (set ? routesOf(set) : [])).map(({ route }) => route.id),
  );
  return [...ids].filter((id) => {
    const valuesIn = (set: RecordSet | null) =>
      set?.rdata.filter((value) => optionsOf(value)?.route?.id === id) ?? [];
    return !sameRdata(valuesIn(before), valuesIn(after)) && sameRdata(valuesIn(live), valuesIn(after));
  });
}

/** The change that takes back those routes alone. There is none without any, or where plain values would replace someone's routes. */
export function undoingRoutes(change: SetChange, live: RecordSet): SetChange | undefined {
  const { name, type, before } = change;
  if (before && !hasOption(before, "route")) return undefined;
  const ids = standingRoutes(change, live);
  if (ids.length === 0) return undefined;
  const routes = [
    ...routesOf(live).filter(({ route }) => !ids.includes(route.id)),
    ...(before ? routesOf(before) : []).filter(({ route }) => ids.includes(route.id)),
  ];
  return { name, type, before: live, after: routes.length > 0 ? routedSet(change, routes) : null };
}
