import { ResourceRecordSetRegion } from "@aws-sdk/client-route-53";
import {
  aliasOf,
  formatRdata,
  type RecordSet,
  refuse,
  type Route,
  routesOf,
  type SetChange,
  type SetProblem,
  withoutOptions,
} from "../kit";
import { changedEntries, routeOf } from "./routes";
import { isServiceBinding, unnamedKeyIn, writeValue } from "./spelling";

const MAX_VALUE_CHARACTERS = 4000;
const MAX_SERVICE_PRIORITY = 32_767;
const MAX_ROUTES = 100;
const MAX_HEALTH_CHECK_CHARACTERS = 64;
const DIVIDED_COUNTRIES = ["US", "UA"];

type Fault = readonly [cause: string, fix: string];

/** A route that stays as it is is not judged: Route 53 has taken it. */
export function refusalsOf(changes: readonly SetChange[]): SetProblem[] {
  return changes.flatMap((change) => {
    if (!change.after) return [];
    const fault = setFault(change.after) ?? changedEntries(change).news.map(entryFault).find(Boolean);
    return fault ? refuse(change, ...fault) : [];
  });
}

function setFault(set: RecordSet): Fault | undefined {
  if (set.type === "NS" && set.name.startsWith("*."))
    return ["is a wildcard delegation, which Route 53 does not take", "delegate each name"];
  const routes = routesOf(set).map(({ route }) => route);
  if (routes.length > 0 && set.type === "DS")
    return ["has a routing policy, which Route 53 does not take for DS", "give it plain values"];
  if (routes.length > MAX_ROUTES)
    return [
      `has ${routes.length} routes, and Route 53 takes ${MAX_ROUTES}`,
      "move some to another name, behind an alias",
    ];
  const ttls = new Set(routes.flatMap(({ weight, ttl }) => (weight === undefined ? [] : (ttl ?? []))));
  if (ttls.size < 2) return undefined;
  return [
    `has weighted routes with the TTLs ${[...ttls].join(", ")}, and Route 53 takes only one`,
    "give them all the same",
  ];
}

function entryFault(entry: RecordSet): Fault | undefined {
  const route = routeOf(entry);
  if (!route) return valuesFault(entry);
  const fault = routeFault(route) ?? valuesFault({ ...entry, rdata: entry.rdata.map(withoutOptions) });
  return fault && [`has a route ${JSON.stringify(route.id)} that ${fault[0]}`, fault[1]];
}

function routeFault({ id, region, location = {}, healthCheck = "" }: Route): Fault | undefined {
  // XML cannot carry these, or does not keep them.
  if (/\p{Cc}|^ | $/u.test(id))
    return ["has a control character in its ID, or a space at either end", "remove it"];
  if (region && !Object.values<string>(ResourceRecordSetRegion).includes(region))
    return [
      `is for ${region}, which is no region of AWS's`,
      "correct it or, for a new region, update @aws-sdk/client-route-53",
    ];
  if (location.subdivision && !DIVIDED_COUNTRIES.includes(location.country ?? ""))
    return [`is for a part of ${location.country}, which Route 53 does not divide`, "remove subdivision"];
  if (healthCheck.length <= MAX_HEALTH_CHECK_CHARACTERS) return undefined;
  return [
    `has a health check of over ${MAX_HEALTH_CHECK_CHARACTERS} characters`,
    "give its ID, not its ARN or name",
  ];
}

function valuesFault(set: RecordSet): Fault | undefined {
  const { name, type, rdata } = set;
  if (rdata.some((value) => formatRdata(type, value).startsWith("\\#")))
    return [
      "holds data that can be written only as bytes, which Route 53 does not take",
      `give it a valid ${type} value`,
    ];
  if (rdata.some((value) => writeValue(type, value).length > MAX_VALUE_CHARACTERS))
    return [
      `has a value over Route 53's ${MAX_VALUE_CHARACTERS} characters, quotes and escapes included`,
      "shorten it",
    ];
  const alias = aliasOf(set);
  if (alias?.target === name) return ["is an alias of itself", "give it another target"];
  return !alias && isServiceBinding(type) ? bindingFault(set) : undefined;
}

function bindingFault({ type, rdata }: RecordSet): Fault | undefined {
  const [key] = rdata.flatMap((value) => unnamedKeyIn(type, value) ?? []);
  if (key) return [`has ${key}, and Route 53 takes no service key by number`, "remove that key"];
  if (rdata.every((value) => parseInt(formatRdata(type, value)) <= MAX_SERVICE_PRIORITY)) return undefined;
  return [`has a priority over Route 53's ${MAX_SERVICE_PRIORITY}`, "lower it"];
}
