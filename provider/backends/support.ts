import type { RecordType } from "../dns/record-set";
import { aliasOf } from "../dns/types/alias";
import type { SetChange } from "../model/change";
import { type SetProblem, WriteError, type ZoneBackend } from "./backend";
import { refuse } from "./refusals";

/** What a kind of backend can do. Each exports its own as `SUPPORT`, and docs/backends.md is rendered from them. */
export interface Support {
  /** As a manifest's `type` spells it. */
  readonly backend: string;
  readonly types: "any" | readonly RecordType[];
  /** How much of a plan is applied whole or not at all, in words. */
  readonly atomicUnit: string;
  /** What the write itself compares with the state that the plan expects. */
  readonly conflictCheck: "values" | "values and TTL";
  readonly createsZones: boolean;
  /** Whether it has records that answer with another name's addresses, as Route 53's aliases do. */
  readonly aliases: boolean;
  /** Whether a zone that is signed can be changed, and stays signed. */
  readonly changesSignedZones: boolean;
}

/** Has a backend refuse, by name, each set that it cannot hold, so that none reaches it. */
export function limitedTo(support: Support, backend: ZoneBackend): ZoneBackend {
  const [refusalsOf, apply] = [backend.refusals.bind(backend), backend.apply.bind(backend)];
  const problemsIn = (changes: readonly SetChange[]) =>
    changes.flatMap((change) => unsupported(support, change) ?? []);
  backend.refusals = (changes, live) => {
    // The rest cannot be judged without the addresses that an alias stands for.
    if (!support.aliases && changes.some(({ after }) => after && aliasOf(after))) return problemsIn(changes);
    const rest = changes.filter((change) => !unsupported(support, change));
    return [...problemsIn(changes), ...refusalsOf(rest, live)];
  };
  backend.apply = (changes) => {
    const problems = problemsIn(changes);
    return problems.length > 0 ? Promise.reject(new WriteError("notApplied", problems)) : apply(changes);
  };
  return backend;
}

function unsupported(
  { backend, types, aliases }: Support,
  { after: set }: SetChange,
): SetProblem | undefined {
  if (set && !aliases && aliasOf(set)) {
    const fix = "give it the target's values, or use a CNAME";
    return refuse(set, `is an alias, and ${backend} has no alias records`, fix, "UnsupportedType");
  }
  if (!set || types === "any" || types.includes(set.type)) return undefined;
  const cause = `cannot be written, because ${backend} has no ${set.type} records`;
  return refuse(set, cause, `remove it, or use one of ${types.join(", ")}`, "UnsupportedType");
}
