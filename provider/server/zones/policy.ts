import { z } from "zod";
import { NOBODY } from "../../model/owner";
import { type Policy, policySchema } from "../../model/policy";
import { sameFields } from "../../planner/governance";
import type { Host } from "../context";

/** What the store keeps for a zone that no manifest governs: the server's policy, less the keys that only it reads. */
export function zonePolicyOf({ policy }: Host): Policy {
  return z.object(policySchema.shape).parse(policy);
}

/** Rights are judged by a zone's stored policy, so a server that starts with a new one hands it on. */
export function renewZonePolicies(host: Host): Promise<void> {
  const policy = zonePolicyOf(host);
  return host.store.transaction(async (writer) => {
    for (const known of await writer.zones())
      if (known.owner === NOBODY && !sameFields(known.policy ?? null, policy))
        await writer.putZone({ ...known, policy });
  });
}
