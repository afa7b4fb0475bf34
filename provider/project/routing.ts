import type { RouteInput } from "../model/routing";
import { parseTtl } from "../dns/duration";
import { conform } from "./conform";
import type { Entry } from "./entry";
import type { FilePlace } from "./lazy-place";
import { routeSchema } from "./schema";

/** Reads a set's `routing`. It gives nothing once it has reported a fault. */
export function readRouting(routing: Entry): Record<string, RouteInput> | undefined {
  const reported = routing.problems.length;
  const routes = routing.members("blue: { weight: 90, values: 192.0.2.1 }").flatMap((entry) => {
    const route = conform(routeSchema, entry);
    if (!route) return [];
    const { ttl: text, location: where } = route;
    const ttl = text === undefined ? undefined : entry.get("ttl").attempt(() => parseTtl(text));
    const location = where === "default" ? { country: "*" } : where;
    return [[entry.key, { ...route, ttl, location }] as const];
  });
  return routing.problems.length > reported ? undefined : Object.fromEntries(routes);
}

/** Where a property that `routeProperty` made stands. */
export function placeInRouting(routing: Entry, property: string): FilePlace {
  const [, id, key, index] = /^routing\[(".*")\](?:\.(\w+)(?:\[(\d+)\])?)?$/s.exec(property) ?? [];
  if (!id) return routing.place();
  const route = routing.get(JSON.parse(id) as string);
  if (!key) return route.place();
  return route.get(key).items()[Number(index)]?.place("value") ?? route.get(key).place();
}
