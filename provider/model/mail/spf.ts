import { isIPv4, isIPv6 } from "node:net";
import { cite } from "../../dns/types/codec";

// RFC 7208 sections 4.5 to 7.1.

export interface Term {
  readonly text: string;
  /** In lower case. That of a modifier ends in its `=`. */
  readonly name: string;
  /** What follows the name, with any colon. */
  readonly argument: string;
}

const VERSION = /^v=spf1(?: |$)/i;
const TERM_NAME = /^([a-z][\w.-]*=)|^[-+?~]?([a-z0-9]*)/i;
/** The letters c, r and t are only for the text of an explanation. */
const MACRO = /%\{[slodiphv](?:0*[1-9]\d*)?r?[-.+,/_=]*\}|%[%_-]/gi;
/** Stands in for a macro, and is in no term. */
const EXPANDED = " ";
const TOP_LABEL = /^(?!\d+$)[a-z0-9](?:[a-z0-9-]*[a-z0-9])?$/i;
const PREFIXES = /(?:\/(?:[12]?\d|3[0-2]))?(?:\/\/(?:[1-9]?\d|1[01]\d|12[0-8]))?$/;

const domain = (argument: string) => argument.startsWith(":") && isDomainSpec(argument.slice(1));
const optionalDomain = (argument: string) => argument === "" || domain(argument);
const hosts = (argument: string) => optionalDomain(argument.replace(PREFIXES, ""));
const network = (isAddress: (text: string) => boolean, bits: number) => (argument: string) => {
  const [, address = "", prefix = "0"] = /^:([^/%]+)(?:\/(0|[1-9]\d*))?$/.exec(argument) ?? [];
  return isAddress(address) && Number(prefix) <= bits;
};

const TERMS = new Map<string, readonly [fits: (argument: string) => boolean, example: string]>([
  ["all", [(argument) => argument === "", "-all"]],
  ["include", [domain, "include:example.com"]],
  ["exists", [domain, "exists:%{i}.example.com"]],
  ["a", [hosts, "a or a:example.com/24"]],
  ["mx", [hosts, "mx or mx:example.com/24"]],
  ["ptr", [optionalDomain, "ptr or ptr:example.com"]],
  ["ip4", [network(isIPv4, 32), "ip4:192.0.2.0/24"]],
  ["ip6", [network(isIPv6, 128), "ip6:2001:db8::/32"]],
  ["redirect=", [isDomainSpec, "redirect=example.com"]],
  ["exp=", [isDomainSpec, "exp=why.example.com"]],
]);

/** Whether mail servers take the text for a policy. */
export function isSpf(text: string): boolean {
  return VERSION.test(text);
}

export function resemblesSpf(text: string): boolean {
  return /^[\s"']*v\s*=\s*spf1(?!\d)/i.test(text);
}

export function termsOf(policy: string): Term[] {
  const words = policy.split(" ").filter(Boolean);
  return words.slice(1).map((text) => {
    const [start = "", modifier, mechanism = ""] = TERM_NAME.exec(text) ?? [];
    return { text, name: (modifier ?? mechanism).toLowerCase(), argument: text.slice(start.length) };
  });
}

export function spfFault(text: string): string | undefined {
  if (!isSpf(text)) return 'does not begin with "v=spf1" and a space';
  if (/[^ -~]/.test(text)) return "holds a tab, a line break or another control character";
  const terms = termsOf(text);
  const repeated = ["redirect=", "exp="].find((once) => terms.filter(({ name }) => name === once).length > 1);
  return repeated ? `has ${repeated} twice` : terms.map(termFault).find(Boolean);
}

function termFault({ text, name, argument }: Term): string | undefined {
  // `include=x` is an unknown modifier to mail servers, which skip it. Nobody means that.
  const known = TERMS.get(name) ?? TERMS.get(name.replace(/=$/, ""));
  if (known) {
    const [fits, example] = known;
    return TERMS.has(name) && fits(argument) ? undefined : `has ${cite(text)}, which is not like ${example}`;
  }
  if (name === "v=") return "has a second version, as if two policies were joined";
  if (!name.endsWith("=")) return `has ${cite(text)}, which is no mechanism`;
  return argument.replace(MACRO, "").includes("%") ? `has a broken macro in ${cite(text)}` : undefined;
}

function isDomainSpec(text: string): boolean {
  const plain = text.replace(MACRO, EXPANDED);
  if (plain.includes("%")) return false;
  if (plain.endsWith(EXPANDED)) return true;
  const labels = plain.replace(/\.$/, "").split(".");
  return labels.length > 1 && !labels.includes("") && TOP_LABEL.test(labels.at(-1) ?? "");
}
