import { createHash } from "node:crypto";
import { z } from "zod";
import { UserError } from "../../base/problems";
import { parseName } from "../../dns/name";
import { discover } from "../../model/edit";
import { describeSet } from "../../model/validation";
import { wireChange, type WireZone } from "../schemas";
import type { Api } from "./api";
import { BATCHES, fitsBatch, singleChanges, type Write } from "./change-requests";
import { ApiDirectory } from "./directory";

/**
 * Leaves all of a zone's writes with the server's reviewers, as one batch, since a part alone could leave a name without
 * an answer. A batch that an earlier run left is not sent again. Gives the error that ends the run.
 */
export async function requestReview(api: Api, zone: WireZone, writes: readonly Write[]): Promise<UserError> {
  const directory = new ApiDirectory(api);
  const ended = (outcome: string, fix: string) =>
    new UserError({
      code: "RecordRequiresManualReview",
      message: `a change to ${zone.name} requires manual review, ${outcome}`,
      fix,
    });

  const zones = (await directory.zoneNames(true)).map((name) => ({ name, backend: "" }));
  const misfit = writes.find((write) => {
    const found = discover(write.name, write.type, zones);
    return !fitsBatch(write) || "code" in found || found.zone.name !== parseName(zone.name);
  });
  if (misfit)
    return ended(
      `and no batch can hold ${describeSet(misfit)}`,
      "apply that by itself first, or ask the server's operator",
    );
  // In a shared zone the batch's group gets the new sets. Elsewhere it only tells the reviewers whom to ask.
  const [given, another] = new Set(writes.filter(({ after }) => after).map((write) => write.ownerGroupId));
  const ownerGroupId =
    zone.shared && writes.some(({ after }) => after) ? given : (await directory.caller()).memberOf[0]?.id;
  if (!ownerGroupId || (zone.shared && another))
    return ended(
      "which needs one group to speak for it",
      zone.shared ? "give the sets one ownerGroup" : "join a group",
    );

  const changes = writes.flatMap(singleChanges);
  const comments = `Sent by dnsform, ${createHash("sha256").update(JSON.stringify(changes)).digest("hex").slice(0, 16)}`;
  const purpose = `have the changes to ${zone.name} reviewed`;
  const summary = z.object({ id: z.string(), comments: z.string().optional() });
  const call = { path: BATCHES, query: { approvalStatus: "PendingReview" }, purpose };
  let id: string | undefined;
  for await (const waiting of api.list("batchChanges", summary, call))
    if (waiting.comments === comments) id = waiting.id;
  id ??= (
    await api.send(wireChange, {
      method: "POST",
      path: BATCHES,
      body: { changes, comments, ownerGroupId },
      purpose,
    })
  ).id;
  return ended(`so the zone's changes wait for it as the batch ${id}`, "run again once that is approved");
}
