import { AUTO_TTL, hasOption } from "../../dns/types/value-options";
import { sameSet } from "../../model/equivalence";
import { finding } from "../../model/finding";
import { lostOption } from "../../model/set-options";
import type { Rule } from "./rule";

const DECLARE = "change it in a manifest or a program that writes to its backend";

/** A door that has no words for routes or for the proxy must not take them away. */
export const optionsRule: Rule =
  ({ profile }) =>
  (change) => {
    const { before, after } = change;
    if (!profile.lacksOptions || sameSet(before, after)) return undefined;
    if (hasOption(before, "route") || hasOption(after, "route"))
      return finding(change, "RoutedSet", "has a routing policy, which cannot be changed here", DECLARE);
    if (!after || !lostOption(before, after)) return undefined;
    const cause = "is proxied, with an automatic TTL, and this change would take it off the proxy";
    return finding(change, "ProxiedSet", cause, `leave its TTL at ${AUTO_TTL}, or ${DECLARE}`);
  };
