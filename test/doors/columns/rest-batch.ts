import { NEEDS_REVIEW, OPERATOR } from "../row";
import { codeOf } from "../wording";
import { singleChanges } from "./command";
import { applied, type Door, NO_PTRS, refused, SINGLE_CHANGES } from "./door";
import { reasonsIn, recordData, submit, whenDone } from "./rest";

export const BATCHES = "/zones/batchrecordchanges";
const TYPES = ["A", "AAAA", "CNAME", "PTR", "TXT", "MX", "NS", "SRV", "NAPTR"];

export const restBatch: Door = {
  name: "REST batch",
  profile: "restBatch",
  limits: {
    ...NO_PTRS,
    ...SINGLE_CHANGES,
    "a batch has only nine types": ({ edits }) => edits.some(({ type }) => !TYPES.includes(type)),
    "a batch has only host names": ({ edits }) =>
      edits.some(({ name }) => !/^(@|\*|(\*\.)?[\w.-]+)$/.test(name)),
  },
  async send(cell) {
    const { world, row, network } = cell;
    const changes = singleChanges(cell, ({ name, type }, value) => ({
      ...(type === "PTR" && row.reverse && { inputName: `${network}.${name}` }),
      record: value && recordData(type, value),
    }));
    const { status, body } = await submit(cell, "POST", BATCHES, {
      changes,
      ownerGroupId: world.groupId(row.ownerGroup),
    });
    const shown = JSON.stringify(body);
    if (status !== 202) return refused(reasonsIn(body).map(codeOf), shown);
    if (row.approved) {
      const approval = await world.call(OPERATOR, "POST", `${BATCHES}/${body.id}/approve`, {});
      if (approval.status !== 202) return refused(reasonsIn(approval.body).map(codeOf), shown);
    }
    const batch = await whenDone(cell, `${BATCHES}/${body.id}`);
    if (batch.status === "Complete") return applied(shown);
    if (batch.status === "PendingReview") return refused([NEEDS_REVIEW], shown);
    const reasons = batch.changes.flatMap(({ systemMessage }) => systemMessage?.split("\n") ?? []);
    return refused(reasons.map(codeOf), shown);
  },
};
