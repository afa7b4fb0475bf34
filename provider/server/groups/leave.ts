import { allows } from "../../model/access/rights";
import type { AclRule, Group } from "../../model/governance";
import { groupContact } from "../contacts";
import type { Directory } from "../directory";
import { Refusal } from "../refusal";

/** A member may leave unasked, unless that would leave the group without an admin, or free them of a rule that limits it. */
export function checkLeave(directory: Directory, { name, members, admins }: Group): void {
  const { userName, role } = directory.caller;
  if (!members.includes(userName)) throw new Refusal("conflict", "you are not in this group");
  if (admins.every((admin) => admin === userName))
    throw new Refusal("conflict", "you are the group's only manager; make another member one first");
  if (!admins.includes(userName) && role !== "super" && isLimited(directory, name))
    throw new Refusal(
      "forbidden",
      "an access rule gives this group less than you would have without it, so only a manager may take you out",
    ).explained({ ask: groupContact(directory, name) });
}

/** Whether a rule of the group's may be overriding a wider one for everyone, or for another of the caller's groups. */
function isLimited({ rules, authority }: Directory, group: string): boolean {
  const wouldApply = (rule: AclRule) =>
    !rule.user && rule.group !== group && (!rule.group || authority.isIn(rule.group));
  const others = rules.filter(({ rule }) => wouldApply(rule));
  return rules.some(
    ({ zoneId, rule }) =>
      rule.group === group &&
      others.some((other) => other.zoneId === zoneId && !allows(rule.accessLevel, other.rule.accessLevel)),
  );
}
