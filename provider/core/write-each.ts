import { WriteError, type ZoneBackend } from "../backends/backend";
import { type Problem, problemsOf } from "../base/problems";
import type { Name } from "../dns/name";
import type { SetChange } from "../model/change";
import { sameSet } from "../model/equivalence";
import { packWrites } from "../planner/pack-writes";
import type { LocatedZone } from "./locate";
import { Attempt, notReadBack, type WriteFailure } from "./write";

/** Causes that one record can bring on a whole message. A dead server or a wrong key fails each half too. */
const RECORD_FAULTS = [
  "Conflict",
  "UpdateRefused",
  "UpdateFailed",
  "UnsupportedChange",
  "InvalidChangeBatch",
];

/** Writes changes that only share their messages: each name succeeds or fails alone. Gives those that failed. */
export async function writeApart(
  located: LocatedZone,
  changes: readonly SetChange[],
): Promise<Map<Name, WriteFailure>> {
  const refused = new Map<Name, readonly Problem[]>();
  const doubted = new Map<Name, readonly Problem[]>();

  const send = async (backend: ZoneBackend, batch: readonly SetChange[]): Promise<void> => {
    try {
      await backend.apply(batch);
    } catch (error) {
      const names = [...new Set(batch.map(({ name }) => name))];
      const applied = !(error instanceof WriteError) || error.outcome === "unknown";
      if (applied || names.length === 1 || !RECORD_FAULTS.some((code) => error.has(code))) {
        for (const name of names) (applied ? doubted : refused).set(name, problemsOf(error));
        return;
      }
      const half = new Set(names.slice(0, names.length >> 1));
      await send(
        backend,
        batch.filter(({ name }) => half.has(name)),
      );
      await send(
        backend,
        batch.filter(({ name }) => !half.has(name)),
      );
    }
  };

  const unconfirmed = await located.use(async (backend) => {
    for (const batch of packWrites(changes, backend.limits)) await send(backend, batch);
    const sent = changes.filter(({ name }) => !refused.has(name));
    try {
      const live = await backend.readSets(sent);
      const absent = sent.filter((change) => !sameSet(live.get(change), change.after));
      return new Map(
        absent.map((change) => [change.name, doubted.get(change.name) ?? [notReadBack(change)]]),
      );
    } catch (error) {
      return new Map(sent.map(({ name }) => [name, doubted.get(name) ?? problemsOf(error)]));
    }
  });

  const failures = new Map(
    [...refused].map(([name, problems]): [Name, WriteFailure] => [
      name,
      { problems: [...problems], leftovers: [] },
    ]),
  );
  if (unconfirmed.size === 0) return failures;
  const undone = await new Attempt(
    located,
    changes.filter(({ name }) => unconfirmed.has(name)),
  ).undo();
  for (const [name, problems] of unconfirmed) {
    const leftovers = undone.leftovers.filter(({ change }) => change.name === name);
    failures.set(name, {
      problems: [...problems, ...(leftovers.length > 0 ? undone.problems : [])],
      leftovers,
    });
  }
  return failures;
}
