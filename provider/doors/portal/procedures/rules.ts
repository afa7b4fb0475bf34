import { z } from "zod";
import { isWithin, parseName } from "../../../dns/name";
import { parseType } from "../../../dns/record-type";
import { parseAddress, reverseName } from "../../../dns/reverse";
import { aclRuleSchema } from "../../../model/governance";
import { wireRule } from "../../../vinyldns/schemas";
import { procedure } from "../procedure";

const text = z.string().trim();
const inZone = z.object({ zoneId: z.string() });
const revision = inZone.extend({
  remove: aclRuleSchema.extend({ recordTypes: z.array(z.string()) }).optional(),
  add: wireRule
    .omit({ userId: true, declared: true })
    .extend({ userName: text.min(1).optional(), recordMask: text.min(1).optional() })
    .optional(),
});

export const RULE_PROCEDURES = {
  rules: procedure(inZone, ({ act }, { zoneId }) => act.listRules(zoneId)),
  previewRule: procedure(revision, ({ act }, { zoneId, ...change }) => act.previewRules(zoneId, change)),
  saveRule: procedure(
    revision,
    async ({ act }, { zoneId, ...change }) => void (await act.reviseRules(zoneId, change)),
  ),
  access: procedure(
    inZone.extend({ userName: text.min(1), name: text.min(1), type: text }),
    async ({ act }, { zoneId, userName, ...typed }) => {
      const apex = (await act.describeZone(zoneId)).name;
      const type = parseType(typed.type);
      const address = type === "PTR" ? parseAddress(typed.name) : undefined;
      // People often leave out the final dot of a whole name.
      const whole = parseName(typed.name);
      const name = address
        ? reverseName(address)
        : isWithin(whole, apex)
          ? whole
          : parseName(typed.name, apex);
      const { level, reason } = await act.getAccess(zoneId, userName, { name, type });
      return { userName, name, type, level, reason };
    },
  ),
  /** For pickers. */
  userChoices: procedure(z.object({ text }), ({ act }, { text }) => act.findUsers(text)),
};
