import type { AclRule } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import { sameFields } from "../../planner/governance";
import { Directory } from "../directory";
import { govern, type Governing } from "../govern";
import type { Call } from "../context";
import { RECORD_CHANGES } from "../records/changes";
import { SET_DETAILS } from "../records/view";
import { administered } from "./access";
import { DELETED_ZONES, logChange, newChange, ZONE_CHANGES, type ZoneChange } from "./changes";
import { SCHEDULES, ZONE_NOTES } from "./documents";
import { nameRules, readRules, type RuleInput, rulesOf, storeRules } from "./rules";
import { viewZone } from "./view";

export function addRule(call: Call, id: string, input: RuleInput): Promise<ZoneChange> {
  return editRules(call, id, async ({ writer, directory }, rules) => [
    ...rules,
    ...(await readRules(writer, directory, [input], rules)),
  ]);
}

/** A rule has no id, so every field must match. */
export function removeRule(call: Call, id: string, input: RuleInput): Promise<ZoneChange> {
  return editRules(call, id, async ({ writer, directory }, rules) => {
    const unwanted = await nameRules(writer, directory, [input]);
    return rules.filter((rule) => !unwanted.some((entry) => sameFields(entry.rule, rule)));
  });
}

/** Forgets the zone. DNS stays as it is. */
export function abandonZone(call: Call, id: string): Promise<ZoneChange> {
  return governZone(call, id, async ({ writer, directory, authorise }, known) => {
    const view = await viewZone(writer, directory, known);
    await authorise([{ kind: "zone", before: known.zone, after: null }]);
    await writer.deleteZone(id);
    await writer.deleteDocuments(ZONE_NOTES, { ids: [id] });
    await writer.deleteDocuments(SCHEDULES, { ids: [id] });
    await writer.deleteDocuments(ZONE_CHANGES, { parent: id });
    await writer.deleteDocuments(RECORD_CHANGES, { parent: id });
    await writer.deleteDocuments(SET_DETAILS, { parent: id });
    const zoneChange = newChange(call.caller, "Delete", { ...view, status: "Deleted" });
    const { userName } = call.caller;
    await writer.putDocument(DELETED_ZONES, {
      zoneChange,
      adminGroupName: known.zone.adminGroup ?? "",
      userName,
    });
    return zoneChange;
  });
}

function editRules(
  call: Call,
  id: string,
  edit: (governing: Governing, rules: readonly AclRule[]) => Promise<AclRule[]>,
): Promise<ZoneChange> {
  return governZone(call, id, async (governing, known) => {
    const { writer, directory, authorise } = governing;
    const current = rulesOf(directory, known, (await writer.document(ZONE_NOTES, id))?.rules);
    const { noted, changes } = await storeRules(governing, known, await edit(governing, current));
    await authorise(changes);
    return logChange(writer, call.caller, "Update", { id, rules: noted, updated: new Date().toISOString() });
  });
}

/** An outsider is refused before the lock is taken, and so holds nobody up. */
async function governZone(
  call: Call,
  id: string,
  work: (governing: Governing, known: KnownZone) => Promise<ZoneChange>,
): Promise<ZoneChange> {
  const { zone } = administered(
    await call.context.store.snapshot((reader) => Directory.read(reader, call.caller)),
    id,
  );
  return govern(call, [zone.name], (governing) => work(governing, administered(governing.directory, id)));
}
