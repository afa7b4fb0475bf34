import { randomUUID } from "node:crypto";
import { isAdmin, isStaff } from "./access";
import { judge, locate } from "./batch-rules";
import { page } from "./paging";
import { applyToDns, newChange, store } from "./processor";
import { readRecord } from "./record-rules";
import { ensure } from "./refusal";

export const BATCH_ROUTES = {
  "POST /zones/batchrecordchanges": ({ state, user, query, body: { changes, comments, ownerGroupId } }) => {
    const { maxBatchSize, reviewNames } = state;
    const inputs = changes.map(({ record, ...change }) => ({
      ...change,
      record: record && readRecord(change.type, record),
    }));
    const errors = [`Cannot request more than ${maxBatchSize} changes in a single batch change request`];
    ensure(inputs.length <= maxBatchSize, 400, { errors });
    const stranger = `User "${user.userName}" does not belong to group "${ownerGroupId}".`;
    ensure(!ownerGroupId || isAdmin(user, ownerGroupId), 400, { errors: [stranger] });
    // The validations print a NAPTR and split it at its spaces again.
    const naptrs = inputs.filter(({ type, record }) => type === "NAPTR" && record);
    ensure(!naptrs.some(({ record }) => Object.values(record).join("").includes(" ")), 500, "None.get");

    const located = inputs.map((change) => locate(change, state.zones));
    const verdicts = located.map((change) => judge(change, located, { user, ownerGroupId, reviewNames }));
    const hasNs = inputs.some(({ type }) => type === "NS");
    const waits = hasNs || verdicts.some(({ soft }) => soft.length > 0);
    ensure(
      verdicts.every(({ fatal }) => fatal.length === 0) &&
        (!waits || hasNs || query.allowManualReview !== "false"),
      400,
      verdicts.map(({ fatal, soft }, index) => ({ ...inputs[index], errors: [...fatal, ...soft] })),
    );
    ensure(!waits || ownerGroupId, 400, "Batch change requires owner group for manual review.");
    const batch = {
      id: randomUUID(),
      userId: user.id,
      comments,
      ownerGroupId,
      status: "PendingReview",
      totalChanges: inputs.length,
      changes: inputs.map((change) => ({ ...change, id: randomUUID(), status: "Pending" })),
    };
    state.batches.unshift(batch);
    return waits ? batch : start(state, batch, state.late);
  },
  "GET /zones/batchrecordchanges": ({ state, user, query }) => {
    const own = state.batches.filter(({ userId }) => userId === user.id);
    const shown = own.filter(
      ({ status }) => query.approvalStatus !== "PendingReview" || status === "PendingReview",
    );
    return page("batchChanges", shown, query);
  },
  "GET /zones/batchrecordchanges/*": ({ state }, id) => batchById(state, id),
  "POST /zones/batchrecordchanges/*/approve": ({ state, user }, id) => {
    ensure(isStaff(user), 403, `User does not have access to item ${id}`);
    return start(state, batchById(state, id));
  },
};

function batchById(state, id) {
  const batch = state.batches.find((other) => other.id === id);
  return ensure(batch, 404, `Batch change with id ${id} cannot be found`);
}

/** A batch's statuses commit in a transaction of their own, ahead of its sets. With `late`, the sets wait there. */
function start(state, batch, late?) {
  const located = batch.changes.map((single) => ({ ...locate(single, state.zones), single }));
  state.enqueue(async () => {
    for (const [zone, ofZone] of groupBy(located, ({ zone }) => zone)) {
      const sets = [...groupBy(ofZone, ({ name, type }) => `${name} ${type}`).values()];
      const changes = sets.map((edits) => changeOf(edits, batch));
      await applyToDns(state.bind, zone, changes);
      for (const [index, { status, systemMessage }] of changes.entries())
        for (const { single } of sets[index]) Object.assign(single, { status, systemMessage });
      if (late) late.push({ staleLists: 2, commit: () => store(zone, changes) });
      else store(zone, changes);
    }
    const statuses = new Set(batch.changes.map(({ status }) => status));
    batch.status = statuses.size > 1 ? "PartialFailure" : [...statuses][0];
  });
  return Object.assign(batch, { status: "PendingProcessing" });
}

function changeOf(edits, { userId, ownerGroupId }) {
  const [{ zone, name, type, old }] = edits;
  const adds = edits.filter(({ changeType }) => changeType === "Add");
  const set = adds[0] && {
    name,
    type,
    ttl: adds[0].ttl ?? old?.ttl ?? 7200,
    records: adds.map(({ record }) => record),
    ownerGroupId: old?.ownerGroupId ?? (zone.shared ? ownerGroupId : undefined),
  };
  return newChange(zone, userId, old, set);
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
}
