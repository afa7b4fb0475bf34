import type { ResourceRecordSet, ResourceRecordSetRegion } from "@aws-sdk/client-route-53";
import { type RecordSet, type Route, routedSet, routesOf, sameSet, type SetChange } from "../kit";

// What Route 53 lists and changes is here called an entry: a whole set without routing, or one route of a set.

export function entriesOf(set: RecordSet | null): RecordSet[] {
  if (!set) return [];
  const routes = routesOf(set);
  return routes.length > 0 ? routes.map((route) => routedSet(set, [route])) : [set];
}

export function routeOf(entry: RecordSet): Route | undefined {
  return routesOf(entry)[0]?.route;
}

export function isRouted({ before, after }: SetChange): boolean {
  return [before, after].some((set) => set && routeOf(set));
}

/** The entries that a change takes away and those that it brings. A route that stays as it is is in neither. */
export function changedEntries(change: SetChange): { olds: RecordSet[]; news: RecordSet[] } {
  const [olds, news] = [entriesOf(change.before), entriesOf(change.after)];
  const notIn = (others: RecordSet[], entries: RecordSet[]) => {
    const byId = new Map(others.map((other) => [routeOf(other)?.id, other]));
    return entries.filter((entry) => !sameSet(byId.get(routeOf(entry)?.id), entry));
  };
  // Route 53 refuses a request without changes.
  if (sameSet(change.before, change.after)) return { olds, news };
  return { olds: notIn(news, olds), news: notIn(olds, news) };
}

/** Whether the entry has one of the policies that a `Route` can hold. */
export function hasKnownPolicy({
  Weight,
  Failover,
  Region,
  GeoLocation,
  MultiValueAnswer,
}: ResourceRecordSet): boolean {
  return Weight !== undefined || !!(Failover ?? Region ?? GeoLocation ?? MultiValueAnswer);
}

export function readRoute(id: string, listed: ResourceRecordSet): Route {
  const { Failover, GeoLocation } = listed;
  return {
    id,
    ttl: listed.AliasTarget ? undefined : listed.TTL,
    weight: listed.Weight,
    failover: Failover && (Failover === "PRIMARY" ? "primary" : "secondary"),
    region: listed.Region,
    location: GeoLocation && {
      continent: GeoLocation.ContinentCode,
      country: GeoLocation.CountryCode,
      subdivision: GeoLocation.SubdivisionCode,
    },
    multivalue: listed.MultiValueAnswer ? true : undefined,
    healthCheck: listed.HealthCheckId,
  };
}

export function writeRoute(route: Route): Partial<ResourceRecordSet> {
  const { failover, location } = route;
  return {
    SetIdentifier: route.id,
    Weight: route.weight,
    Failover: failover && (failover === "primary" ? "PRIMARY" : "SECONDARY"),
    Region: route.region as ResourceRecordSetRegion | undefined,
    GeoLocation: location && {
      ContinentCode: location.continent,
      CountryCode: location.country,
      SubdivisionCode: location.subdivision,
    },
    MultiValueAnswer: route.multivalue,
    HealthCheckId: route.healthCheck,
  };
}
