import { isUtf8 } from "node:buffer";
import { type Problem, problemsOf, throwIfAny, UserError } from "../base/problems";
import { isWithin, type Name, parseName, relativeName, splitLabels } from "../dns/name";
import { formatRdata, parseRdata } from "../dns/rdata";
import { type Rdata, type RecordSet, type RecordType, sortRdata } from "../dns/record-set";
import { isSignerType, parseType } from "../dns/record-type";
import { addressOf, isReverse, nameOfAddressIn, parseAddress } from "../dns/reverse";
import { ALIAS_TTL, isAlias } from "../dns/types/alias";
import { txtFromBytes, txtStrings } from "../dns/types/txt";
import {
  AUTO_TTL,
  routedSet,
  type RouteValues,
  setWithOptions,
  withoutOptions,
} from "../dns/types/value-options";
import type { DeclaredSet } from "./declarations";
import { canonicalRoute, type RouteInput, routeProperty, routingProblems } from "./routing";

export const DEFAULT_TTL = 3600;
export const MAX_TTL = 2 ** 31 - 1;
const ONLY_QUOTED_STRINGS = /^\s*(?:"(?:[^"\\]|\\.)*"\s*)+$/s;
export const PROXIED_TYPES: readonly RecordType[] = ["A", "AAAA", "CNAME"];
const MAY_BE_ADDRESS = /^(?:\d+\.){3}\d+$|:/;
const MAILBOX_TYPES = new Set(["SOA", "RP", "MINFO", "MG", "MR"]);
const MAIL_ADDRESS = /^((?:[^\\@]|\\.)+)@([^@]+)$/;
/** As in `70.64/26`. No top-level domain is like that. */
const ENDS_IN_NUMBER = /\.\d+(?:[/-]\d+)?$/;

export interface SetInput {
  readonly name: string;
  readonly type: string;
  readonly ttl: number;
  readonly values: readonly string[];
  readonly ownerGroup?: string;
  readonly exclusive?: boolean;
  readonly proxied?: boolean;
  readonly autoTtl?: boolean;
  /** Whether `ttl` is the set's own, and not a default. */
  readonly statesTtl?: boolean;
  /** In place of values. A route without a TTL has the set's. */
  readonly routing?: Readonly<Record<string, RouteInput>>;
}

export function isTextType(type: RecordType): boolean {
  return type === "TXT" || type === "SPF";
}

export function holdsOneValue(type: RecordType): boolean {
  return type === "CNAME" || type === "DNAME" || type === "SOA";
}

export function parseZoneName(text: string): Name {
  if (text !== "@" && !text.startsWith("*")) return parseName(text);
  throw new UserError({
    code: "InvalidDomainName",
    message: `"${text}" is not the name of a zone`,
    fix: "write it in full, such as example.com",
  });
}

/** A name that ends in a dot or in the zone's name is absolute, so the zone is never appended twice. */
export function parseOwnerName(text: string, zone: Name): Name {
  const asAbsolute = parseName(text);
  if (isWithin(asAbsolute, zone)) return asAbsolute;
  const name = nameOfAddress(text, zone) ?? parseName(text, zone);
  if (isWithin(name, zone)) return name;
  throw new UserError({
    code: "NameOutsideZone",
    message: `the name "${text}" is outside the zone ${zone}`,
    fix: "drop its last dot to place it in the zone, or declare it in its own zone",
  });
}

/** In a reverse zone that holds it, an address stands for its name. In `in-addr.arpa` itself, four numbers are a name. */
function nameOfAddress(text: string, zone: Name): Name | undefined {
  const address = isReverse(zone) && MAY_BE_ADDRESS.test(text) ? parseAddress(text) : undefined;
  return address && !addressOf(parseName(text, zone)) ? nameOfAddressIn(zone, address) : undefined;
}

/** Relative, unless that would end in the zone's name and so be read as absolute. */
export function spellName(name: Name, zone: Name): string {
  const relative = relativeName(name, zone);
  return parseOwnerName(relative, zone) === name ? relative : name;
}

/** Reads a record set as manifests and Pulumi programs spell it. Each problem names its property. */
export function declareSet(zone: Name, input: SetInput): DeclaredSet {
  const problems: Problem[] = [];
  const attempt: Attempt = (property, read) => {
    try {
      return read();
    } catch (error) {
      const place = { property: typeof property === "number" ? `values[${property}]` : property };
      problems.push(...problemsOf(error, place));
      return undefined;
    }
  };

  const name = attempt("name", () => parseOwnerName(input.name, zone));
  const type = attempt("type", () => parseType(input.type));
  attempt("ttl", () => checkTtl(input.ttl));
  if (type === undefined) throw new UserError(problems);

  const reader = new ValueReader(zone, type, /^type\d/i.test(input.type));
  const values = input.values.map((text, index) => attempt(index, () => reader.read(text)));
  const routes = input.routing && readRoutes(input, type, reader, attempt);
  if (name === undefined || problems.length > 0) throw new UserError(problems);

  const rdata = sortRdata(values as Rdata[]);
  const alias = rdata.some((value) => isAlias(type, value));
  if (routes) throwIfAny(routingProblems(type, routes));
  else checkCount(type, rdata.length, alias);
  let set: RecordSet = { name, type, ttl: alias ? ALIAS_TTL : input.ttl, rdata };
  let { fixedSplits } = reader;
  if (routes || input.proxied || input.autoTtl) {
    checkOptions(type, input, alias);
    const options = input.proxied ? ({ proxied: true } as const) : ({ autoTtl: true } as const);
    set = routes ? routedSet(set, routes) : setWithOptions(set, options);
    fixedSplits &&= set.rdata.filter((value) => reader.fixedSplits?.includes(withoutOptions(value)));
  }
  const { rivalTargets } = reader;
  const { ownerGroup } = input;
  if (input.exclusive === false) {
    checkShareable(type, alias);
    return { ...set, ownerGroup, fixedSplits, rivalTargets, exclusive: false };
  }
  return (ownerGroup ?? fixedSplits ?? rivalTargets)
    ? { ...set, ownerGroup, fixedSplits, rivalTargets }
    : set;
}

/** Runs `read`, and notes its problems at the property, or at the value of that index. */
type Attempt = <Value>(property: string | number, read: () => Value) => Value | undefined;

function readRoutes(set: SetInput, type: RecordType, reader: ValueReader, attempt: Attempt): RouteValues[] {
  return Object.entries(set.routing ?? {}).map(([id, input]) => {
    const { ttl = set.ttl, values } = input;
    const read = values.map((text, at) =>
      attempt(routeProperty(id, `values[${at}]`), () => reader.read(text)),
    );
    const rdata = sortRdata(read.filter((value) => value !== undefined));
    const alias = rdata.some((value) => isAlias(type, value));
    attempt(routeProperty(id, "ttl"), () => checkTtl(ttl));
    const property = routeProperty(id, "values");
    if (!read.includes(undefined)) attempt(property, () => checkCount(type, rdata.length, alias, property));
    return { route: canonicalRoute(id, { ...input, ttl: alias ? undefined : ttl }), rdata };
  });
}

/** The values as a user would declare them: `declareSet` reads them back to the same bytes, less their options. */
export function spellValues({ type, rdata }: RecordSet): string[] {
  return rdata.map((value) => (isTextType(type) ? plainText(value) : undefined) ?? formatRdata(type, value));
}

/** Reads the values of one set, and notes what their spelling says beyond their bytes. */
class ValueReader {
  fixedSplits?: Rdata[];
  rivalTargets?: Name[];

  constructor(
    private readonly zone: Name,
    private readonly type: RecordType,
    private readonly generic: boolean,
  ) {}

  read(text: string): Rdata {
    if (!isTextType(this.type)) return parseRdata(this.type, text, (target) => this.target(target));
    const masterSyntax = ONLY_QUOTED_STRINGS.test(text) || (this.generic && text.startsWith("\\#"));
    if (!masterSyntax) return txtFromBytes(Buffer.from(text));
    const rdata = parseRdata(this.type, text, parseName);
    (this.fixedSplits ??= []).push(rdata);
    return rdata;
  }

  private target(text: string): Name {
    const [, user, domain] = (MAILBOX_TYPES.has(this.type) && MAIL_ADDRESS.exec(text)) || [];
    if (user)
      return parseName(`${user.replace(/(\\.)|\./g, (_, escape?: string) => escape ?? "\\.")}.${domain}`);
    if (isReverse(this.zone) && ENDS_IN_NUMBER.test(text) && !parseAddress(text))
      return parseName(text, this.zone);
    const labels = text.includes("\\") ? splitLabels(text) : text.split(/[.\u3002\uff0e\uff61]/);
    if (labels.length === 1) return parseName(text, this.zone);
    const name = parseName(text);
    if (labels.at(-1) !== "" && !isWithin(name, this.zone) && name.length + this.zone.length < 255) {
      (this.rivalTargets ??= []).push(parseName(text, this.zone));
    }
    return name;
  }
}

function plainText(rdata: Rdata): string | undefined {
  const bytes = Buffer.concat(txtStrings(rdata));
  const text = bytes.toString();
  // Terraform composes the accents in every string, which would change the bytes.
  const isStable = isUtf8(bytes) && text === text.normalize();
  const readable = isStable && !/\p{C}/u.test(text) && !ONLY_QUOTED_STRINGS.test(text);
  return readable && txtFromBytes(bytes) === withoutOptions(rdata) ? text : undefined;
}

function checkTtl(ttl: number): void {
  if (Number.isInteger(ttl) && ttl >= 0 && ttl <= MAX_TTL) return;
  throw new UserError({
    code: "InvalidTTL",
    message: `${ttl} is not a TTL`,
    fix: `use a whole number of seconds from 0 to ${MAX_TTL}`,
  });
}

function checkOptions(type: RecordType, input: SetInput, alias: boolean): void {
  const { routing, proxied, autoTtl } = input;
  const refuse = (property: string, message: string, fix: string) => {
    throw new UserError({ code: "InvalidOptions", message, fix, place: { property } });
  };
  const kind = routing ? "a set with routing" : proxied ? "a proxied set" : "a set with an automatic TTL";
  if (routing && input.values.length > 0)
    refuse("values", "a set has either values or routing", "move the values into a route");
  if ((routing ?? alias) && (proxied || autoTtl)) {
    const message = `${routing ? kind : "an alias"} cannot be proxied or have an automatic TTL`;
    refuse(proxied ? "proxied" : "ttl", message, "remove one of the two");
  }
  if (proxied && !PROXIED_TYPES.includes(type))
    refuse("proxied", `only A, AAAA and CNAME sets can be proxied, not ${type}`, "remove proxied");
  if (autoTtl && type === "SOA")
    refuse("ttl", "an SOA cannot have an automatic TTL", "give it one in seconds");
  if (!routing && input.statesTtl && input.ttl !== AUTO_TTL)
    refuse("ttl", `the host chooses the TTL of ${kind}`, "remove ttl");
  if (input.exclusive === false) refuse("exclusive", `${kind} cannot be shared`, "remove exclusive: false");
}

function checkShareable(type: RecordType, alias: boolean): void {
  if (!alias && !holdsOneValue(type) && !isSignerType(type)) return;
  const reason = isSignerType(type) ? "the zone's signer writes it" : "it holds only one value";
  throw new UserError({
    code: "NotShareable",
    message: `${alias ? "an alias" : `a set of type ${type}`} cannot be shared, since ${reason}`,
    fix: "remove exclusive: false",
    place: { property: "exclusive" },
  });
}

function checkCount(type: RecordType, count: number, alias: boolean, property = "values"): void {
  if (count === 1 || (count > 1 && !holdsOneValue(type) && !alias)) return;
  const cause =
    count === 0
      ? { message: `the ${type} set has no values`, fix: "give it one, or remove the set" }
      : {
          message: alias ? "an alias must be its set's only value" : `a name can have only one ${type}`,
          fix: "keep one of the values",
        };
  throw new UserError({ code: "InvalidValueCount", ...cause, place: { property } });
}
