import type { Name } from "../../dns/name";
import { cite } from "../../dns/types/codec";
import { beginsWithVersion, tagListFault } from "./tag-list";

// RFC 7489 section 6.4, and the tag np of later revisions. Receivers ignore unknown tags.

type Rule = readonly [fits: (value: string) => boolean, expected: string];

const matching = (pattern: RegExp) => (value: string) => pattern.test(value);
const listOf = (separator: string, item: RegExp) => (value: string) =>
  value.split(separator).every((part) => item.test(part.trim()));

const POLICY: Rule = [matching(/^(?:none|quarantine|reject)$/i), "none, quarantine or reject"];
const ALIGNMENT: Rule = [matching(/^[rs]$/i), "r or s"];
const ADDRESSES: Rule = [
  listOf(",", /^(?:mailto:[^\s@:]+@[^\s@]+|(?!mailto:)[a-z][a-z0-9+.-]*:\S+)$/i),
  "addresses such as mailto:dmarc@example.com, with commas between them",
];
const RULES = new Map<string, Rule>([
  ["p", POLICY],
  ["sp", POLICY],
  ["np", POLICY],
  ["adkim", ALIGNMENT],
  ["aspf", ALIGNMENT],
  ["rua", ADDRESSES],
  ["ruf", ADDRESSES],
  ["pct", [(value) => /^\d{1,3}$/.test(value) && Number(value) <= 100, "a whole number from 0 to 100"]],
  ["ri", [matching(/^\d+$/), "a number of seconds"]],
  ["fo", [listOf(":", /^[01ds]$/i), "0, 1, d or s, with colons between them"]],
]);

/**
 * Whether the text is meant as a policy. One under `_report._dmarc` only consents to another domain's reports, and so
 * does a bare version at a name to which a CNAME may lead from there.
 */
export function isDmarc(text: string, name: Name): boolean {
  if (name.startsWith("_dmarc.")) return /\bv\s*=\s*dmarc|^\s*p\s*=/i.test(text);
  return /^v\s*=\s*dmarc.*=/is.test(text) && !name.includes("._report._dmarc.");
}

/** Receivers discard any other text before they count the policies (section 6.6.3). */
export function hasDmarcVersion(text: string): boolean {
  return /^[vV]\s*=\s*DMARC1\s*(?:;|$)/.test(text);
}

export function dmarcFault(text: string): string | undefined {
  return tagListFault(text, (tags) => {
    if (!beginsWithVersion(tags, "DMARC1")) return 'does not begin with "v=DMARC1;"';
    for (const [name, value] of tags) {
      const rule = RULES.get(name.toLowerCase());
      if (rule && !rule[0](value)) return `has ${cite(`${name}=${value}`)}, but ${name} takes ${rule[1]}`;
    }
    // With rua, a missing p counts as p=none (section 6.6.3).
    return [...tags.keys()].some((name) => /^(?:p|rua)$/i.test(name)) ? undefined : "has no p tag";
  });
}
