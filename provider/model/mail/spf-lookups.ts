import { unlessInvalid } from "../../base/problems";
import { type Name, parseName } from "../../dns/name";
import { targetsOf } from "../../dns/rdata";
import type { RecordSet, SetRef } from "../../dns/record-set";
import { txtText } from "../../dns/types/txt";
import { isSpf, type Term, termsOf } from "./spf";

export type FindSet = (ref: SetRef) => RecordSet | undefined;

/** RFC 7208 section 4.6.4. */
export const MOST_LOOKUPS = 10;
const LOOKUP_TERMS = new Set(["include", "a", "mx", "ptr", "exists", "redirect="]);
/** Policies that include each other many times would take long to count in full. */
const MOST_COUNTED = 100;
const MOST_CNAMES = 8;

/** The lookups that a policy costs a sender whom nothing matches: those that `find` shows, or infinity for a loop. */
export function countLookups(name: Name, find: FindSet): number {
  let count = 0;
  const visit = (path: readonly Name[], domain: Name) => {
    for (const term of evaluated(termsOf(policyAt(domain, find) ?? ""))) {
      if (count >= MOST_COUNTED) return;
      if (LOOKUP_TERMS.has(term.name)) count++;
      const next = policyNamedBy(term);
      if (next && path.includes(next)) count = Infinity;
      else if (next) visit([...path, next], next);
    }
  };
  visit([name], name);
  return count;
}

/** Nothing after `all` is tried, nor a redirect anywhere beside it (section 5.1). */
function evaluated(terms: readonly Term[]): readonly Term[] {
  const end = terms.findIndex(({ name }) => name === "all");
  return end < 0 ? terms : terms.slice(0, end).filter(({ name }) => name !== "redirect=");
}

function policyNamedBy({ name, argument }: Term): Name | undefined {
  if ((name !== "include" && name !== "redirect=") || argument.includes("%")) return undefined;
  return unlessInvalid(() => parseName(argument.replace(/^:/, "")));
}

function policyAt(name: Name, find: FindSet, cnames = 0): string | undefined {
  const cname = find({ name, type: "CNAME" });
  const txt = find({ name, type: "TXT" });
  // Only at an apex are there both, and there the CNAME is for addresses alone.
  if (txt || !cname) return txt?.rdata.map(txtText).find(isSpf);
  const [target] = targetsOf(cname);
  return target && cnames < MOST_CNAMES ? policyAt(target, find, cnames + 1) : undefined;
}
