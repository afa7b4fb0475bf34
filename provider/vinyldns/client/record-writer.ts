import { z } from "zod";
import { WriteError } from "../../backends/backend";
import { problemsOf, UserError } from "../../base/problems";
import { parseName } from "../../dns/name";
import { sameSet } from "../../model/equivalence";
import { describeSet } from "../../model/validation";
import type { PlannedChange } from "../../planner/plan";
import { setDigest } from "../record-data";
import { wireChange, wireName, type WireZone } from "../schemas";
import type { Api, ApiCall } from "./api";
import { BATCHES, nextBatch, singleChanges, type Write } from "./change-requests";
import { ApiDirectory } from "./directory";
import { ApiRefusal } from "./failures";
import { keepsItsGroup, type ListedSet, listSets } from "./list-sets";
import { failedOnServer, LOOKUP_MS, until, writeOnce } from "./poll";
import { requestReview } from "./request-review";

/** The answers to a write of a set that another has just deleted, changed or made. */
const OVERTAKEN = [404, 409];

const wireBatch = wireChange.extend({
  changes: z.array(wireChange.extend({ inputName: z.string(), type: z.string() }).partial()).default([]),
});

/** Writes record sets in order: in batches where those can say it, and else one at a time. */
export class RecordWriter {
  #batchLimit = 1000;

  constructor(private readonly api: Api) {}

  /** Throws a `WriteError`. */
  async write(zone: WireZone, changes: readonly PlannedChange[]): Promise<void> {
    const live = await listSets(this.api, zone, changes).catch((error: unknown) => {
      throw new WriteError("notApplied", problemsOf(error));
    });
    const stale = changes.filter((change) => !sameSet(live.get(change), change.before));
    if (stale.length > 0) throw new WriteError("conflict", stale.map(changedMeanwhile));

    let done = 0;
    const writes: Write[] = [];
    try {
      const directory = new ApiDirectory(this.api);
      const { toData } = await this.api.dialect();
      for (const { ownerGroup, ...change } of changes) {
        const { after, share } = change;
        const stays = keepsItsGroup(live.get(change), share && [...share.before, ...share.after]);
        const given = ownerGroup && after && !stays ? await directory.groupId(ownerGroup) : undefined;
        const records = (after?.rdata ?? []).map((rdata) => toData(change.type, rdata));
        writes.push({ ...change, records, ownerGroupId: given ?? live.get(change)?.ownerGroupId });
      }
      while (done < writes.length) {
        const part = nextBatch(writes, done, this.#batchLimit, zone, live);
        const first = part[0] as Write;
        if (first.share) await this.#writeShared(zone, first, live.get(first));
        else if (part.length === 1) await this.#writeSet(zone, first, live.get(first));
        else if (!(await this.#writeBatch(zone, part))) continue;
        done += part.length;
      }
    } catch (error) {
      const refused = error instanceof ApiRefusal;
      if (refused && done === 0 && writes[0]?.share && OVERTAKEN.includes(error.status))
        throw new WriteError("conflict", problemsOf(error));
      const reviewed = refused && /requires manual review/.test(error.message);
      const cause = reviewed
        ? await requestReview(this.api, zone, writes).catch((other: unknown) => other)
        : error;
      throw new WriteError(done === 0 && refused ? "notApplied" : "unknown", problemsOf(cause));
    }
  }

  /** Waits for its turn, since the server takes one change to a set at a time. */
  async #writeShared(zone: WireZone, write: Write, old?: ListedSet): Promise<void> {
    await until(`change ${describeSet(write)}`, () =>
      this.#writeSet(zone, write, old).then(
        () => true,
        (error: unknown) => {
          if (error instanceof ApiRefusal && /has a pending change/.test(error.message)) return false;
          throw error;
        },
      ),
    );
  }

  async #writeSet(zone: WireZone, write: Write, old?: ListedSet): Promise<void> {
    const { name, type, before, after, records, ownerGroupId } = write;
    const purpose = `${after ? (old ? "update" : "create") : "delete"} ${describeSet(write)}`;
    const sets = ["zones", zone.id, "recordsets"];
    const call: ApiCall = {
      method: after ? (old ? "PUT" : "POST") : "DELETE",
      path: old ? [...sets, old.id] : sets,
      query: { expected: before ? setDigest(before) : undefined },
      body: after
        ? {
            id: old?.id,
            zoneId: zone.id,
            name: wireName(name, parseName(zone.name)),
            type,
            ttl: after.ttl,
            records,
            ownerGroupId,
          }
        : undefined,
      purpose,
    };
    const accepted = wireChange.extend({ recordSet: z.object({ id: z.string() }) });
    const change = await writeOnce(this.api, accepted, call, () => this.#holds(zone, [write]));
    if (!change) return;
    const path = [...sets, change.recordSet.id, "changes", change.id];
    const { status, systemMessage } = await until(purpose, async () => {
      const now = await this.api.find(wireChange, { path, purpose: `tell whether it could ${purpose}` });
      return now?.status !== "Pending" && now;
    });
    if (status !== "Complete") throw failedOnServer(purpose, systemMessage);
  }

  /** Gives false if the batch was too large, and the limit has been learnt. */
  async #writeBatch(zone: WireZone, writes: readonly Write[]): Promise<boolean> {
    const purpose = `change ${writes.length} record sets of ${zone.name}`;
    const changes = writes.flatMap(singleChanges);
    const body = { changes, ownerGroupId: zone.shared ? writes[0]?.ownerGroupId : undefined };
    const call: ApiCall = {
      method: "POST",
      path: BATCHES,
      query: { allowManualReview: false },
      body,
      purpose,
    };
    let batch: z.output<typeof wireBatch> | undefined;
    try {
      batch = await writeOnce(this.api, wireBatch, call, () => this.#holds(zone, writes));
    } catch (error) {
      if (!(error instanceof ApiRefusal)) throw error;
      const told = /more than (\d+) changes/.exec(error.message)?.[1];
      const limit = told ? Number(told) : error.status === 413 ? changes.length >> 1 : Infinity;
      if (limit >= changes.length) throw error;
      this.#batchLimit = Math.min(limit, this.#batchLimit);
      return false;
    }
    if (!batch) return true;
    const path = [...BATCHES, batch.id];
    const outcome = await until(purpose, async () => {
      const now = await this.api.find(wireBatch, { path, purpose: `tell whether it could ${purpose}` });
      return !/^Pending(?:Processing)?$/.test(now?.status ?? "Pending") && now;
    });
    if ((await this.api.dialect()).storesLate) {
      const complete = outcome.changes.filter(({ status }) => status === "Complete");
      const keys = new Set(complete.map(({ inputName, type }) => `${inputName} ${type}`));
      const made = writes.filter(({ name, type }) => keys.has(`${name} ${type}`));
      await this.#stored(zone, made, purpose);
    }
    if (outcome.status === "Complete") return true;
    if (outcome.status === "PendingReview") {
      const cancel = `cancel the batch ${batch.id}, which it holds for review`;
      await this.api.send(z.unknown(), { method: "POST", path: [...path, "cancel"], purpose: cancel });
      throw new UserError({
        code: "RecordRequiresManualReview",
        message: `the server held the batch ${batch.id} for review, so it was cancelled`,
        fix: "submit these changes for review yourself",
      });
    }
    const failed = outcome.changes.find(({ status }) => status === "Failed");
    throw failedOnServer(purpose, failed && `${failed.inputName}: ${failed.systemMessage ?? outcome.status}`);
  }

  /** Waits until no set is listed as it was before, or a read-back or an undo would miss its change. */
  async #stored(zone: WireZone, writes: readonly Write[], purpose: string): Promise<void> {
    let awaited = writes.filter(({ before, after }) => !sameSet(before, after));
    const look = async () => {
      const live = await listSets(this.api, zone, awaited);
      awaited = awaited.filter((write) => sameSet(live.get(write), write.before));
      return awaited.length === 0;
    };
    await until(purpose, look, LOOKUP_MS);
  }

  async #holds(zone: WireZone, writes: readonly Write[]): Promise<boolean> {
    const live = await listSets(this.api, zone, writes);
    return writes.every((write) => {
      const set = live.get(write);
      return sameSet(set, write.after) && (!set || set.ownerGroupId === write.ownerGroupId);
    });
  }
}

function changedMeanwhile(set: PlannedChange) {
  return { code: "Conflict", message: `${describeSet(set)} has changed on the server`, fix: "plan again" };
}
