import { throwIfAny } from "../base/problems";
import type { Name } from "../dns/name";
import type { GovernanceChange } from "../model/history";
import { checkGovernance } from "../planner/rules/governance-rights";
import type { ServerWriter } from "../store/server-store";
import { newBatch } from "../core/record";
import { directRun } from "../core/load";
import { Directory } from "./directory";
import type { Call } from "./context";

export interface Governing {
  readonly writer: ServerWriter;
  readonly directory: Directory;
  /** Checks the caller's rights to these changes, as for a manifest, and enters them in the history. */
  readonly authorise: (changes: readonly GovernanceChange[]) => Promise<void>;
  /** Only enters them: a zone that is being connected has no admins yet to judge by. */
  readonly record: (changes: readonly GovernanceChange[]) => Promise<void>;
}

/** Runs a change to groups, zones or rules in one transaction, while no run is at work in these zones. Groups take the root's lock. */
export function govern<Result>(
  { context, caller }: Call,
  zones: readonly Name[],
  work: (governing: Governing) => Promise<Result>,
): Promise<Result> {
  return context.store.withZoneLocks(zones, () =>
    context.store.transaction(async (writer) => {
      const directory = await Directory.read(writer, caller);
      const record = async (changes: readonly GovernanceChange[]) => {
        if (changes.length === 0) return;
        const batch = newBatch({ ...directRun("edit", []), user: caller.userName }, context);
        await writer.openBatch(batch, changes);
        await writer.closeBatch(batch.id, { status: "Complete", changes: "Complete" });
      };
      const authorise = async (changes: readonly GovernanceChange[]) => {
        throwIfAny(checkGovernance(changes, directory.authority));
        await record(changes);
      };
      return work({ writer, directory, authorise, record });
    }),
  );
}
