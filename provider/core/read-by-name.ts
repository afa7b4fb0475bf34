import type { ZoneBackend } from "../backends/backend";
import type { Problem } from "../base/problems";
import { SetMap, type SetRef } from "../dns/record-set";
import type { TransferDenied } from "../dns/transfer";
import { isSignatureData } from "../model/validation";

/** Stands in for a transfer that was denied: the sets in `refs`, and all that is in the way of the CNAMEs. */
export async function readByName(
  backend: ZoneBackend,
  refs: readonly SetRef[],
  cnames: readonly SetRef[],
): Promise<SetMap> {
  const atCnames = await backend.readSets(cnames, { wholeNames: true });
  const live = await backend.readSets([...new SetMap(refs)].filter(({ type }) => !isSignatureData(type)));
  for (const set of atCnames) live.put(set);
  return live;
}

/** Whoever has turned transfers off needs none. */
export function readByNameWarning(denial: TransferDenied): Problem | undefined {
  if (denial.has("TransfersOff")) return undefined;
  return {
    code: "ReadWithoutTransfer",
    message: `${denial.problems[0]?.message}; only the sets that are or were declared were read, with queries`,
    fix: "let the key transfer the zone, for quicker plans that see all of it, or set transfer: none",
  };
}
