import type { z } from "zod";
import { UserError } from "../../base/problems";
import { NO_DECLARATIONS } from "../../model/declarations";
import { type AclRule, declareRule, ruleKey, type ZoneRef } from "../../model/governance";
import { parseZoneName } from "../../model/spelling";
import { formatId, parseId } from "../import-id";
import type { Session } from "../session";
import { aclRuleShape } from "../shapes";
import { changedKeys } from "../values";
import { placeInZone, type Resource, spellZone, zoneRefOf } from "./resource";

type Inputs = z.output<typeof aclRuleShape.inputs>;

export const aclRule: Resource<Inputs> = {
  shape: aclRuleShape,
  identity: ["zone", "backend", "group", "user", "recordMask", "recordTypes"],
  place: placeInZone,
  declare: (inputs) => ({
    ...NO_DECLARATIONS,
    aclRules: [{ zone: zoneRefOf(inputs), rule: declareRule(inputs) }],
  }),
  changes: (olds, news) => changedKeys(meaningOf(olds), meaningOf(news)),

  id(inputs) {
    const { group, user, recordMask = "", recordTypes } = declareRule(inputs);
    const subject = group ? `group=${group}` : user ? `user=${user}` : "everyone";
    const parts = [spellZone(inputs.zone), subject, recordMask, recordTypes.join()];
    return formatId({ backend: inputs.backend, parts }).replace(/\/+$/, "");
  },

  async find(id, session) {
    const { backend, parts } = parseId(id, "zone/subject[/mask[/types]]");
    const [zone = "", subject = "", mask, types] = parts;
    const wanted = declareRule({
      accessLevel: "NoAccess",
      ...parseSubject(subject),
      recordMask: mask || undefined,
      recordTypes: types ? types.split(",") : [],
    });
    const rule = await stored(await session.findZone(parseZoneName(zone), backend), wanted, session);
    return rule && { zone: spellZone(zone), backend, ...rule };
  },

  async refresh(state, session) {
    const rule = await stored(zoneRefOf(state), declareRule(state), session);
    return rule && { ...state, accessLevel: rule.accessLevel, description: rule.description };
  },
};

function meaningOf(inputs: Inputs): object {
  return { ...declareRule(inputs), zone: zoneRefOf(inputs).name, backend: inputs.backend };
}

async function stored(zone: ZoneRef, like: AclRule, { service }: Session): Promise<AclRule | undefined> {
  return (await service.rules(zone)).find(({ rule }) => ruleKey(rule) === ruleKey(like))?.rule;
}

function parseSubject(subject: string): Pick<AclRule, "group" | "user"> {
  const [, kind, name] = /^(group|user)=(.+)$/s.exec(subject) ?? [];
  if (kind) return { [kind]: name };
  if (subject === "everyone") return {};
  throw new UserError({
    code: "InvalidImportId",
    message: `"${subject}" does not say whom the rule is for`,
    fix: "write group=NAME, user=NAME or everyone",
  });
}
