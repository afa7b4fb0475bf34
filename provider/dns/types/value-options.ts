import { groupBy } from "../../base/group-by";
import { type Rdata, type RecordSet, type SetRef, sortRdata } from "../record-set";
import { ALIAS_TTL } from "./alias";

/** How a host serves one value, beyond its data. Options travel inside the value, so they are compared, stored and undone with it. */
export interface ValueOptions {
  /** The host answers with addresses of its own, and passes the traffic on. It implies `autoTtl`. */
  readonly proxied?: true;
  /** The host chooses the TTL. */
  readonly autoTtl?: true;
  readonly route?: Route;
}

export type OptionName = keyof ValueOptions;

/** One of the answers that a routing policy chooses among. It has just one of the five policies. */
export interface Route {
  readonly id: string;
  /** Absent for an alias. */
  readonly ttl?: number;
  readonly weight?: number;
  readonly failover?: "primary" | "secondary";
  readonly region?: string;
  /** Codes in upper case. The default location is the country `*`. */
  readonly location?: {
    readonly continent?: string;
    readonly country?: string;
    readonly subdivision?: string;
  };
  readonly multivalue?: true;
  readonly healthCheck?: string;
}

/** A route with its values, which are without options. */
export interface RouteValues {
  readonly route: Route;
  readonly rdata: readonly Rdata[];
}

/** The TTL that a set with `autoTtl` is given, so that none differs by it. */
export const AUTO_TTL = 300;

export const OPTIONS_MARK = "\xff\xff\xffdnsform-options:";
/** Stands before a record's own data where these begin like the mark, so that no data can pass for options. */
const ESCAPE = `${OPTIONS_MARK}\n`;
const OPENING = `${OPTIONS_MARK}{`;
/** In this order, so that equal options are equal bytes. */
// prettier-ignore
const KEYS = ["proxied", "autoTtl", "route", "id", "ttl", "weight", "failover", "region", "location", "continent", "country", "subdivision", "multivalue", "healthCheck"];

export function withOptions(rdata: Rdata, options: ValueOptions): Rdata {
  const whole = options.proxied ? { ...options, autoTtl: true } : options;
  const json = Buffer.from(JSON.stringify(whole, KEYS)).toString("latin1");
  const plain = withoutOptions(rdata);
  return json === "{}" ? plain : (`${OPTIONS_MARK}${json}\n${plain}` as Rdata);
}

export function optionsOf(rdata: Rdata): ValueOptions | undefined {
  if (!rdata.startsWith(OPENING)) return undefined;
  const json = Buffer.from(rdata.slice(OPTIONS_MARK.length, rdata.indexOf("\n")), "latin1").toString();
  try {
    return JSON.parse(json) as ValueOptions;
  } catch {
    // Only data that were stored unescaped, before there were options, come here.
    return undefined;
  }
}

export function withoutOptions(rdata: Rdata): Rdata {
  return optionsOf(rdata) ? (rdata.slice(rdata.indexOf("\n") + 1) as Rdata) : rdata;
}

/** Makes a value of bytes that a user or a server supplied. */
export function fromWire(data: string): Rdata {
  return (data.startsWith(OPTIONS_MARK) ? ESCAPE + data : data) as Rdata;
}

/** The bytes of the record alone. */
export function toWire(rdata: Rdata): Rdata {
  if (!rdata.startsWith(OPTIONS_MARK)) return rdata;
  const plain = withoutOptions(rdata);
  return plain.startsWith(ESCAPE) ? (plain.slice(ESCAPE.length) as Rdata) : plain;
}

/** Whether any value of the set has this option, or any option at all. */
export function hasOption(set: RecordSet | null | undefined, option?: OptionName): boolean {
  return !!set?.rdata.some((rdata) => (option ? optionsOf(rdata)?.[option] : optionsOf(rdata)));
}

/** The routes of a set, in the order of their IDs. A set without a routing policy has none. */
export function routesOf({ rdata }: RecordSet): RouteValues[] {
  const routed = rdata.flatMap((value) => {
    const route = optionsOf(value)?.route;
    return route ? { route, value: withoutOptions(value) } : [];
  });
  return [...groupBy(routed, ({ route }) => route.id).values()].flatMap((all) =>
    all[0] ? { route: all[0].route, rdata: all.map(({ value }) => value) } : [],
  );
}

/** The one set that stands for all the routes of a name and type. Its TTL is the lowest of theirs. */
export function routedSet({ name, type }: SetRef, routes: readonly RouteValues[]): RecordSet {
  const ttl = Math.min(...routes.map(({ route }) => route.ttl ?? ALIAS_TTL));
  const values = routes.flatMap(({ route, rdata }) => rdata.map((value) => withOptions(value, { route })));
  return { name, type, ttl, rdata: sortRdata(values) };
}

/** The set with these options on each value, and with the TTL that they imply. */
export function setWithOptions(set: RecordSet, options: Omit<ValueOptions, "route">): RecordSet {
  const rdata = sortRdata(set.rdata.map((value) => withOptions(value, options)));
  return { ...set, ttl: (options.proxied ?? options.autoTtl) ? AUTO_TTL : set.ttl, rdata };
}

/** A set that is proxied or automatic in part, as one that is so throughout. Only that can be declared. */
export function withEvenOptions(set: RecordSet): RecordSet {
  if (hasOption(set, "proxied")) return setWithOptions(set, { proxied: true });
  return hasOption(set, "autoTtl") ? setWithOptions(set, { autoTtl: true }) : set;
}
