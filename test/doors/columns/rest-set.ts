import { randomUUID } from "node:crypto";
import { NEEDS_REVIEW } from "../row";
import { absolute, ttlOf, valuesOf, writes } from "../sets";
import { codeOf } from "../wording";
import { applied, type Door, NO_PTRS, NO_SHARES, refused, WHOLE_SETS } from "./door";
import { reasonsIn, recordData, submit, whenDone } from "./rest";

const METHODS = { create: "POST", update: "PUT", delete: "DELETE" };

export const restSet: Door = {
  name: "REST set",
  profile: "restSet",
  limits: {
    ...NO_PTRS,
    ...NO_SHARES,
    ...WHOLE_SETS,
    "a request holds one set": ({ edits }) => edits.length > 1,
  },
  async send(cell) {
    const { world, zone, edits } = cell;
    const [edit] = edits;
    const { action, name, type, ownerGroup } = edit;
    const sets = `${await zonePath(cell)}/recordsets`;
    const isIt = (set) => set.fqdn === absolute(name, zone).toLowerCase() && set.type === type;
    const idOfSet = async () => (await world.ask("GET", sets)).recordSets.find(isIt)?.id ?? randomUUID();
    const path = action === "create" ? sets : `${sets}/${await idOfSet()}`;
    const records = valuesOf(edit).map((value) => recordData(type, value));
    const set = writes(edit)
      ? { name, type, ttl: ttlOf(edit), records, ownerGroupId: world.groupId(ownerGroup) }
      : undefined;

    const { status, body } = await submit(cell, METHODS[action], path, set);
    const shown = JSON.stringify(body);
    if (status !== 202)
      return refused(shown.includes("send a batch") ? [NEEDS_REVIEW] : reasonsIn(body).map(codeOf), shown);
    const change = await whenDone(cell, `${sets}/${body.recordSet.id}/changes/${body.id}`);
    return change.status === "Complete"
      ? applied(shown)
      : refused(change.systemMessage.split("\n").map(codeOf), shown);
  },
};

export async function zonePath({ world, zone }) {
  return `/zones/${(await world.ask("GET", `/zones/name/${zone}.`)).zone.id}`;
}
