import { setDigest } from "../../../vinyldns/record-data";
import { Directory } from "../../../server/directory";
import type { RecordChange } from "../../../server/records/changes";
import { createSet, deleteSet, type Editing, updateSet } from "../../../server/records/edit";
import { parseRecordSetId } from "../../../server/records/ids";
import { denied, existingSet, levelOf } from "../../../server/records/read";
import { Refusal } from "../../../server/refusal";
import { viewZone } from "../../../server/zones/view";
import { reading, type Request, type Route } from "../route";
import { readSet } from "./record-body";
import { RECORD_CHANGE_ROUTES } from "./record-changes";
import { changeJson, setJson } from "./record-json";
import { RECORD_LIST_ROUTES } from "./record-lists";

export const RECORD_ROUTES: readonly Route[] = [
  {
    method: "POST",
    path: "/zones/:zone/recordsets",
    status: 202,
    handle(request) {
      const input = readSet(request.body(), request.context.policy);
      if (input.zoneId && input.zoneId !== request.param("zone"))
        throw new Refusal("unprocessable", "The zone in the body is not the one in the path");
      return edit(request, (editing) => createSet(editing, input));
    },
  },
  {
    method: "PUT",
    path: "/zones/:zone/recordsets/:recordSet",
    status: 202,
    handle(request) {
      const [zoneId, id] = [request.param("zone"), request.param("recordSet")];
      const input = readSet(request.body(), request.context.policy);
      if (input.zoneId && input.zoneId !== zoneId)
        throw new Refusal("unprocessable", "Cannot update RecordSet's zoneId attribute");
      if (input.id && input.id !== id)
        throw new Refusal("unprocessable", "The record set in the body is not the one in the path");
      return edit(request, (editing) => {
        editing.directory.zone(zoneId);
        // The id alone shows this, so the answer tells nothing of the other zone.
        if ((parseRecordSetId(id)?.zoneId ?? zoneId) !== zoneId)
          throw new Refusal("unprocessable", "Cannot update RecordSet's zone ID.");
        return updateSet(editing, id, input);
      });
    },
  },
  {
    method: "DELETE",
    path: "/zones/:zone/recordsets/:recordSet",
    status: 202,
    handle: (request) => edit(request, (editing) => deleteSet(editing, request.param("recordSet"))),
  },
  {
    method: "GET",
    path: "/zones/:zone/recordsets/:recordSet",
    handle: reading(async ({ param }, directory, reader) => {
      const known = directory.zone(param("zone"));
      const { view } = await existingSet(reader, directory, known, param("recordSet"));
      if (levelOf(directory, view) === "NoAccess") throw denied(directory, "view", view.spelling, known);
      return { recordSet: setJson(view, directory, await viewZone(reader, directory, known)) };
    }),
  },
  ...RECORD_LIST_ROUTES,
  ...RECORD_CHANGE_ROUTES,
];

async function edit(
  { context, caller, param, query }: Request,
  work: (editing: Editing) => Promise<RecordChange>,
): Promise<object> {
  const [zoneId, expected] = [param("zone"), query.text("expected")];
  const answer = await context.store.transaction(async (writer) => {
    const directory = await Directory.read(writer, caller);
    const change = await work({
      context,
      writer,
      directory,
      zoneId,
      expects: (set) => expected === undefined || expected === setDigest(set),
    });
    return changeJson(change, directory, await viewZone(writer, directory, directory.zone(zoneId)));
  });
  context.wake();
  return answer;
}
