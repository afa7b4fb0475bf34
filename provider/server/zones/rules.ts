import { messageOf } from "../../base/problems";
import { parseType } from "../../dns/record-type";
import { type AccessLevel, type AclRule, declareRule, ruleKey } from "../../model/governance";
import type { GovernanceChange } from "../../model/history";
import type { KnownZone } from "../../model/known";
import { NOBODY } from "../../model/owner";
import { sameFields } from "../../planner/governance";
import type { ServerReader } from "../../store/server-store";
import type { Directory } from "../directory";
import type { Governing } from "../govern";
import { Refusal } from "../refusal";
import type { NotedRule } from "./documents";

export interface RuleInput {
  readonly accessLevel: AccessLevel;
  readonly userId?: string;
  readonly groupId?: string;
  /** Stands in for both ids, so that leaving them out by mistake grants nothing. */
  readonly everyone?: boolean;
  readonly recordMask?: string;
  readonly recordTypes: readonly string[];
  readonly description?: string;
}

const STRONGEST_LAST: readonly AccessLevel[] = ["Read", "Write", "Delete", "NoAccess"];

/** The store's rules are the truth. The noted ones add only the losers, while their winner is still in the store. */
export function rulesOf(
  directory: Directory,
  { id }: KnownZone,
  noted: readonly NotedRule[] = [],
): AclRule[] {
  const stored = winners(directory.rules.filter(({ zoneId }) => zoneId === id).map(({ rule }) => rule));
  const named = noted.flatMap((rule) => {
    const group = directory.groupById(rule.group)?.group.name;
    return rule.group && !group ? [] : { ...rule, group };
  });
  const best = winners(named);
  const holds = (rule: AclRule) =>
    sameFields(stored.get(ruleKey(rule)) ?? null, best.get(ruleKey(rule)) ?? null);
  return [...named.filter(holds), ...[...stored.values()].filter((rule) => !holds(rule))];
}

/** Writes the winner of each key. Gives the list to note, and the changes to authorise. */
export async function storeRules(
  { writer, directory }: Governing,
  { id: zoneId, zone: { name, backend } }: KnownZone,
  rules: readonly AclRule[],
): Promise<{ noted: NotedRule[]; changes: GovernanceChange[] }> {
  const distinct = rules.filter(
    (rule, index) => rules.findIndex((other) => sameFields(rule, other)) === index,
  );
  const wanted = winners(distinct);
  const stored = new Map(
    directory.rules.filter((known) => known.zoneId === zoneId).map((known) => [ruleKey(known.rule), known]),
  );
  const changes: GovernanceChange[] = [];
  for (const key of new Set([...stored.keys(), ...wanted.keys()])) {
    const [old, after = null] = [stored.get(key), wanted.get(key)];
    if (sameFields(old?.rule ?? null, after)) continue;
    changes.push({ kind: "aclRule", zone: { name, backend }, before: old?.rule ?? null, after });
    if (after) await writer.putRule({ zoneId, rule: after, owner: old?.owner ?? NOBODY });
    else if (old) await writer.deleteRule(old);
  }
  return {
    noted: distinct.map((rule) => ({ ...rule, group: directory.groupNamed(rule.group)?.id })),
    changes,
  };
}

/** Turns ids into names. A rule that already stands is taken as it is, since a manifest may write more than the API. */
export async function readRules(
  reader: ServerReader,
  directory: Directory,
  inputs: readonly RuleInput[],
  current: readonly AclRule[],
): Promise<AclRule[]> {
  const named = await nameRules(reader, directory, inputs);
  return named.map(({ input, rule, subjectExists }) => {
    if (current.some((other) => sameFields(other, rule))) return rule;
    if (
      [input.userId, input.groupId, input.everyone || undefined].filter((id) => id !== undefined).length !== 1
    )
      throw new Refusal("invalid", "Invalid ACL rule: ACL rules must have a group or user id");
    checkMask(rule);
    if (subjectExists) return rule;
    const subject = input.userId === undefined ? `group ${input.groupId}` : `user ${input.userId}`;
    throw new Refusal("invalid", `Invalid ACL rule: there is no ${subject}`);
  });
}

/** An id that is nobody's stands in for the name, as it does in answers. */
export async function nameRules(reader: ServerReader, directory: Directory, inputs: readonly RuleInput[]) {
  const users = await reader.users("id", [...new Set(inputs.flatMap(({ userId }) => userId ?? []))]);
  return inputs.map((input) => {
    const { accessLevel, userId, groupId, recordMask, description } = input;
    const user = users.find(({ id }) => id === userId)?.userName;
    const group = directory.groupById(groupId)?.group.name;
    const recordTypes = [...new Set(input.recordTypes.map(parseType))].sort();
    const rule: AclRule = {
      accessLevel,
      group: group ?? groupId,
      user: user ?? userId,
      recordMask,
      recordTypes,
      description,
    };
    return { input, rule, subjectExists: (user ?? group) !== undefined || (userId ?? groupId) === undefined };
  });
}

function checkMask(rule: AclRule): void {
  const { recordMask, recordTypes } = rule;
  if (recordMask === undefined) return;
  const forPtr = recordTypes.includes("PTR");
  if (forPtr && recordTypes.length > 1)
    throw new Refusal("invalid", "Multiple record types including PTR must have no mask");
  try {
    declareRule(rule);
  } catch (error) {
    throw new Refusal(
      "invalid",
      forPtr
        ? "PTR types must have no mask or a valid CIDR mask: Invalid CIDR block"
        : `record mask ${recordMask} is an invalid regex: ${messageOf(error)}`,
    );
  }
}

function winners(rules: readonly AclRule[]): Map<string, AclRule> {
  const strength = ({ accessLevel }: AclRule) => STRONGEST_LAST.indexOf(accessLevel);
  return new Map([...rules].sort((a, b) => strength(a) - strength(b)).map((rule) => [ruleKey(rule), rule]));
}
