import { z } from "zod";
import { NOBODY } from "../../model/owner";
import { type Policy, policySchema } from "../../model/policy";
import { sameFields } from "../../planner/governance";
import type { ServerContext } from "../context";

/** What the store keeps for a zone that no manifest governs: the server's policy, less the keys that only it reads. */
export function zonePolicyOf({ policy }: ServerContext): Policy {
  return z.object(policySchema.shape).parse(policy);
}

/** Rights are judged by a zone's stored policy, so a server that starts with a new one hands it on. */
export function renewZonePolicies(context: ServerContext): Promise<void> {
  const policy = zonePolicyOf(context);
  return context.store.transaction(async (writer) => {
    for (const known of await writer.zones())
      if (known.owner === NOBODY && !sameFields(known.policy ?? null, policy))
        await writer.putZone({ ...known, policy });
  });
}
