import type { AclRule } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import { sameFields } from "../../planner/governance";
import type { WireRule } from "../../vinyldns/schemas";
import type { Call } from "../context";
import { type Directory, reading, type WritableDirectory } from "../directory";
import { commit, govern } from "../govern";
import { Refusal } from "../refusal";
import { administered } from "./access";
import { logChange, logDeletion, type ZoneChange } from "./changes";
import { refuseWithMirrors } from "./mirrors";
import { commitRules, currentRules, nameRules, readRules, withRule } from "./rules";
import { viewZone } from "./view";

export function addRule(call: Call, id: string, input: WireRule): Promise<ZoneChange> {
  return editRules(call, id, async (directory, rules) => {
    const [added] = (await readRules(directory, [input], rules)) as [AclRule];
    return withRule(rules, added);
  });
}

/** A rule has no id, so every field must match. */
export function removeRule(call: Call, id: string, input: WireRule): Promise<ZoneChange> {
  return editRules(call, id, async (directory, rules) => {
    const unwanted = await nameRules(directory, [input]);
    return rules.filter((rule) => !unwanted.some((entry) => sameFields(entry.rule, rule)));
  });
}

/** Forgets the zone, for every owner who declares it too. DNS stays as it is. */
export function abandonZone(call: Call, id: string): Promise<ZoneChange> {
  return governZone(call, id, async (directory, known) => {
    checkAbandon(directory, known);
    const view = await viewZone(directory, known);
    await commit(directory, [{ kind: "zone", before: known.zone, after: null }]);
    await directory.store.deleteZone(id);
    return logDeletion(directory, view, known.zone.adminGroup);
  });
}

/** Connecting the zone again would put it under the server's policy alone. */
export function checkAbandon(directory: Directory, known: KnownZone): void {
  const { caller, context } = directory;
  refuseWithMirrors(directory, known, "abandoned");
  if (caller.role !== "super" && !sameFields({ ...context.policy, ...known.policy }, context.policy))
    throw new Refusal(
      "forbidden",
      `Zone ${known.zone.name} is under a policy of the operator's; ask them to abandon it`,
    );
}

export function editRules(
  call: Call,
  id: string,
  edit: (directory: WritableDirectory, rules: readonly AclRule[]) => Promise<AclRule[]>,
): Promise<ZoneChange> {
  return governZone(call, id, async (directory, known) => {
    const current = await currentRules(directory, known);
    const rules = await commitRules(directory, known, await edit(directory, current));
    return logChange(directory, "Update", { id, rules, updated: new Date().toISOString() });
  });
}

/** An outsider is refused before the lock is taken, and so holds nobody up. */
async function governZone(
  call: Call,
  id: string,
  work: (directory: WritableDirectory, known: KnownZone) => Promise<ZoneChange>,
): Promise<ZoneChange> {
  const { zone } = await reading(administered)(call, id);
  return govern(call, [zone.name], (directory) => work(directory, administered(directory, id)));
}
