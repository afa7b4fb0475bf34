import { z } from "zod";
import type { Problem } from "../base/problems";
import type { RecordType } from "../dns/record-set";
import { isAlias } from "../dns/types/alias";
import { describePolicy } from "../dns/types/describe-options";
import type { Route, RouteValues } from "../dns/types/value-options";

const POLICIES = ["weight", "failover", "region", "location", "multivalue"] as const;
const CONTINENTS = ["AF", "AN", "AS", "EU", "NA", "OC", "SA"];
const MAX_WEIGHT = 255;
const MAX_ID_LENGTH = 128;

const text = z.string().min(1);

export const locationSchema = z.strictObject({
  continent: text.optional().describe(`One of ${CONTINENTS.join(", ")}.`),
  country: text.optional().describe("A country's two letters, or `*` for all that no other route serves."),
  subdivision: text.optional().describe("A part of the country, such as CA in US."),
});

/** The keys of a route, besides its values and TTL, which each door spells in its own way. */
export const routeShape = {
  weight: z
    .int()
    .min(0)
    .max(MAX_WEIGHT)
    .optional()
    .describe("Its share of the answers, against the others'."),
  failover: z
    .enum(["primary", "secondary"])
    .optional()
    .describe("The secondary answers while the primary is unhealthy."),
  region: text.optional().describe("It answers those with the lowest latency to this region."),
  location: locationSchema.optional().describe("It answers those who ask from here."),
  multivalue: z.boolean().optional().describe("It answers together with the other healthy routes."),
  healthCheck: text.optional().describe("The ID of the health check that it depends on."),
};

export const routingDescription =
  "In place of `values`: the answers that the host chooses among, by an ID each.";

export const proxiedSchema = z
  .boolean()
  .optional()
  .describe("The host answers with its own addresses, and passes the traffic on. The TTL is then automatic.");

export type RouteInput = z.infer<z.ZodObject<typeof routeShape>> & {
  readonly ttl?: number;
  readonly values: readonly string[];
};

/** The property that a problem of one route is placed at. */
export function routeProperty(id: string, key?: string): string {
  return `routing[${JSON.stringify(id)}]${key ? `.${key}` : ""}`;
}

/** A route in the one spelling that a host gives back. */
export function canonicalRoute(id: string, input: Omit<RouteInput, "values">): Route {
  const { ttl, weight, failover, region, location, multivalue, healthCheck } = input;
  return {
    id,
    ttl,
    weight,
    failover,
    region: region?.toLowerCase(),
    location: location && {
      continent: location.continent?.toUpperCase(),
      country: location.country?.toUpperCase(),
      subdivision: location.subdivision?.toUpperCase(),
    },
    multivalue: multivalue ? true : undefined,
    healthCheck,
  };
}

type Fault = readonly [message: string, fix: string, key?: string];

/** What is wrong with the routes of one set. Each problem names its property. */
export function routingProblems(type: RecordType, routes: readonly RouteValues[]): Problem[] {
  const problem = ([message, fix]: Fault, property: string) =>
    ({ code: "InvalidRouting", message, fix, place: { property } }) satisfies Problem;
  if (type === "NS" || type === "SOA")
    return [problem([`a set of type ${type} cannot have routing`, "give it plain values"], "routing")];
  if (routes.length === 0)
    return [problem(["the set has no routes", "add one, or give it values"], "routing")];
  return routes.flatMap((one, index) => {
    const earlier = routes.slice(0, index).map(({ route }) => route);
    const fault = ownFault(type, one) ?? clash(one.route, earlier);
    if (!fault) return [];
    const [message, fix, key] = fault;
    const { id } = one.route;
    return problem([`the route ${JSON.stringify(id)} ${message}`, fix], routeProperty(id, key));
  });
}

function policiesOf(route: Route): string[] {
  return POLICIES.filter((policy) => route[policy] !== undefined);
}

function ownFault(type: RecordType, { route, rdata }: RouteValues): Fault | undefined {
  const [policy, second] = policiesOf(route);
  if (route.id === "" || route.id.length > MAX_ID_LENGTH)
    return ["has an ID that is empty or too long", `use 1 to ${MAX_ID_LENGTH} characters`];
  if (!policy) return ["has no policy", `give it one of ${POLICIES.join(", ")}`];
  if (second) return [`has both ${policy} and ${second}`, "keep one of them", second];
  if (route.region && !/^[a-z]+(-[a-z]+)+-\d+$/.test(route.region))
    return ["has no valid region", "write it like eu-west-1", "region"];
  if (route.multivalue && (type === "CNAME" || rdata.some((value) => isAlias(type, value))))
    return ["cannot be multivalue, as a CNAME or an alias", "use weight in its place", "multivalue"];
  if (route.multivalue && rdata.length > 1)
    return ["is multivalue, and so holds one value", "give each value a route of its own", "values"];
  return route.location && locationFault(route.location);
}

function locationFault({
  continent,
  country,
  subdivision,
}: NonNullable<Route["location"]>): Fault | undefined {
  const fault = (fix: string): Fault => ["has no valid location", fix, "location"];
  if (!continent === !country) return fault("give either a continent or a country");
  if (continent && !CONTINENTS.includes(continent)) return fault(`use one of ${CONTINENTS.join(", ")}`);
  if (country && !/^([A-Z]{2}|\*)$/.test(country))
    return fault("write the country's two letters, such as DE");
  if (subdivision && (!country || country === "*" || !/^[A-Z0-9]{1,3}$/.test(subdivision)))
    return fault("write a subdivision like { country: US, subdivision: CA }");
  return undefined;
}

function clash(route: Route, earlier: readonly Route[]): Fault | undefined {
  const [policy] = policiesOf(route);
  const first = earlier.find((other) => policiesOf(other).length === 1);
  const [theirs] = first ? policiesOf(first) : [];
  if (first && theirs !== policy) {
    const message = `has ${policy}, but ${JSON.stringify(first.id)} has ${theirs}`;
    return [message, "use one policy for all the routes of a set", policy];
  }
  if (policy === "weight" || policy === "multivalue") return undefined;
  const twin = earlier.find((other) => describePolicy(other) === describePolicy(route));
  if (!twin) return undefined;
  const fix = route.failover ? "have one primary and one secondary" : `give each route its own ${policy}`;
  return [`has ${describePolicy(route)}, as ${JSON.stringify(twin.id)} does`, fix, policy];
}
