import { type Problem, UserError } from "../base/problems";
import type { Name } from "../dns/name";
import { SetMap, type SetRef } from "../dns/record-set";
import type { SetChange } from "../model/change";
import type { HostedZone } from "../model/known";
import type { Reservation } from "../model/reservation";
import type { WriteLimit } from "../planner/pack-writes";

/**
 * One zone on one backend. Opening it sends nothing.
 * A read either returns the truth or throws a `UserError`: a failure is never an empty result.
 */
export interface ZoneBackend {
  /** A write must fit every limit. */
  readonly limits: readonly WriteLimit[];

  /** It takes one set in a write, so a name may be half changed. `divide` gives the order. */
  readonly writesOneSet?: boolean;
  /** It stores the very bytes that it is sent. */
  readonly takesWireData?: boolean;
  /** A zone that it creates comes with an SOA and name servers of the service's own. */
  readonly assignsApex?: boolean;
  /** What others write into the zone by themselves. It is known once the zone has been read. */
  readonly reservations?: readonly Reservation[];

  /** Why these changes would be refused or ignored, found before anything is sent. `live` is what was read. */
  refusals(changes: readonly SetChange[], live: SetMap): SetProblem[];

  /** Every set in the zone. A zone that the first write will create has none. */
  readZone(): Promise<SetMap>;

  /**
   * Those of `refs` that exist, exactly as stored, also under wildcards and delegations.
   * The result may hold other sets too. With `wholeNames`, it holds every type at those names.
   */
  readSets(refs: readonly SetRef[], options?: { wholeNames?: boolean }): Promise<SetMap>;

  /**
   * Applies all of the changes or none, and only if each set's data still equal its `before`.
   * The changes come in an order that servers accept. Throws a `WriteError`.
   */
  apply(changes: readonly SetChange[]): Promise<void>;

  /** Only where `apply` is not atomic: the write in parts, each of which a conflict on a shared set leaves wholly unmade. */
  divide?(changes: readonly SetChange[]): (readonly SetChange[])[];

  /** Does what it can for a coming `apply` of this very list, while the one before is under way. */
  prepare?(changes: readonly SetChange[]): void;

  /** Only on a server that answers from its deepest zone: those below this one that hold some of these names. */
  childZones?(names: readonly Name[]): Promise<Name[]>;

  /** Only on a service that gives its zones IDs. A zone that the first write will create has none. */
  hostedZone?(): Promise<HostedZone | undefined>;

  /** Lets go of any connection. A later call opens a new one. */
  close(): Promise<void>;
}

export interface SetProblem extends Problem {
  /** The set at fault, unless it is the zone as a whole. */
  readonly set?: SetRef;
}

export type UnmanagedSet = Problem & { readonly set: SetRef };

/** The result of a read that also met sets that the backend shows but never changes. */
export class PartlyManagedSets extends SetMap {
  readonly unmanaged: UnmanagedSet[] = [];
}

/** A warning for each set that a read left out. */
export function unmanagedIn(live: SetMap): readonly UnmanagedSet[] {
  return live instanceof PartlyManagedSets ? live.unmanaged : [];
}

/** A conflict is a write that was not applied because the live data were not the expected ones. */
export type WriteOutcome = "conflict" | "notApplied" | "unknown";

export class WriteError extends UserError {
  constructor(
    readonly outcome: WriteOutcome,
    problems: Problem | readonly Problem[],
  ) {
    super(problems);
  }
}

/** The codes of a server that did not answer, and may later. */
export const UNREACHABLE = ["ServerUnreachable", "ConnectionLost", "Timeout"];
