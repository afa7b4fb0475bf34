import { describeProblem } from "../base/problems";
import { NOBODY } from "../model/owner";
import { sameFields } from "../planner/governance";
import { missingPrivilegedGroups } from "../planner/rules/group-names";
import type { ServerContext } from "./context";

/** Hands the server's policy on to the zones that no manifest governs, and warns of what it leaves open. */
export function start({ store, policy, notify, log }: ServerContext): Promise<void> {
  if (!policy.connectZones)
    log(
      "warn",
      "any user may connect any zone that the backends' keys reach, and administer it; set the policy's connectZones",
    );
  if (notify?.email?.to && notify.email.users === undefined)
    log("info", "users get no mail about their requests and transfers; notify.email.users turns that on");
  return store.transaction(async (writer) => {
    for (const known of await writer.zones())
      if (known.owner === NOBODY && !sameFields(known.policy ?? null, policy))
        await writer.putZone({ ...known, policy });
    const groups = (await writer.groups()).map(({ group }) => group.name);
    for (const problem of missingPrivilegedGroups(policy, groups)) log("warn", describeProblem(problem));
  });
}
