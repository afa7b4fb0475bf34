import type { Rdata } from "../record-set";

/** How a host serves one value, beyond its data. Options travel inside the value, so they are compared, stored and undone with it. */
export interface ValueOptions {
  /** The host answers with addresses of its own, and passes the traffic on. */
  readonly proxied?: true;
  /** The host chooses the TTL. */
  readonly autoTtl?: true;
  readonly route?: Route;
}

/** One of the answers that a routing policy chooses among. It has just one of the five policies. */
export interface Route {
  readonly id: string;
  /** Absent for an alias. */
  readonly ttl?: number;
  readonly weight?: number;
  readonly failover?: "primary" | "secondary";
  readonly region?: string;
  readonly location?: {
    readonly continent?: string;
    readonly country?: string;
    readonly subdivision?: string;
  };
  readonly multivalue?: true;
  readonly healthCheck?: string;
}

/** The TTL that a set with `autoTtl` is given, so that none differs by it. */
export const AUTO_TTL = 300;

const MARK = "\xff\xff\xffdnsform-options:";
/** In this order, so that equal options are equal bytes. */
// prettier-ignore
const KEYS = ["proxied", "autoTtl", "route", "id", "ttl", "weight", "failover", "region", "location", "continent", "country", "subdivision", "multivalue", "healthCheck"];

export function withOptions(rdata: Rdata, options: ValueOptions): Rdata {
  const json = Buffer.from(JSON.stringify(options, KEYS)).toString("latin1");
  return json === "{}" ? withoutOptions(rdata) : (`${MARK}${json}\n${withoutOptions(rdata)}` as Rdata);
}

export function optionsOf(rdata: Rdata): ValueOptions | undefined {
  if (!rdata.startsWith(MARK)) return undefined;
  const json = Buffer.from(rdata.slice(MARK.length, rdata.indexOf("\n")), "latin1").toString();
  return JSON.parse(json) as ValueOptions;
}

export function withoutOptions(rdata: Rdata): Rdata {
  return rdata.startsWith(MARK) ? (rdata.slice(rdata.indexOf("\n") + 1) as Rdata) : rdata;
}
