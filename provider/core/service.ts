import { type Problem, UserError } from "../base/problems";
import type { Name } from "../dns/name";
import type { SetMap, SetRef } from "../dns/record-set";
import type { Actor, Decision } from "../model/access/rights";
import type { BackendChoices, ConfiguredBackend } from "../model/backend-config";
import type { BatchStatus, ChangeStatus } from "../model/batch";
import type { SetChange } from "../model/change";
import type { Declarations, DeclaredSet, DeclaredZone } from "../model/declarations";
import type { EditRequest, SetQuestion } from "../model/edit";
import type { ZoneRef } from "../model/governance";
import type { HistoryFilter, HistoryPage } from "../model/history";
import type { HostedZone, KnownGroup, KnownRule, KnownZone, Location, OwnedMirror } from "../model/known";
import type { KnownSet, Owner, ResourceOwner } from "../model/owner";
import type { Policy } from "../model/policy";
import type { WatchState } from "../model/watch";
import type { Trusted } from "../planner/authority";
import type { Plan } from "../planner/plan";
import type { ProfileName } from "../planner/rules/profiles";

/** All that the front doors know. Every method throws a `UserError` for what a user can put right. */
export interface Service {
  /** Compares the declarations with live DNS and the store. Writes nothing. */
  plan(run: Run): Promise<Plan>;

  /** Applies a plan made from `run`. It throws if nothing was sent; later failures are in the report. */
  apply(plan: Plan, run: Run): Promise<BatchReport>;

  /** Applies a plan as a batch for each zone, and passes over its `failures`. It throws if no part may be applied. */
  applyByZone(plan: Plan, run: Run): AsyncIterable<PartOutcome>;

  /** Plans and applies in one step, for an engine, which has shown its own preview. Throws unless it completes. */
  converge(run: Run, control?: Control): Promise<Plan>;

  /** Marks these live sets as the owner's, unless another has claimed them since. Writes nothing to DNS. Gives warnings. */
  adopt(owner: ResourceOwner, zone: ZoneRef, sets: readonly DeclaredSet[]): Promise<Problem[]>;

  /** When the store last saw the owner claim anything, or 0. */
  claimTime(owner: string): Promise<number>;

  /** What the store remembers at the names of these sets. */
  marks(zone: ZoneRef, refs: readonly SetRef[]): Promise<SetMap<KnownSet>>;

  /** Plans the edits of a batch file, and throws every error against its own edit. */
  planEdits(request: EditRequest): Promise<Planned>;

  /** The inverse of what stands of a batch, given by its ID or the start of that. Throws if any of that has changed since. */
  planRollback(batchId: string): Promise<Planned>;

  /** Records in the store what others have changed in these zones. Writes nothing to DNS. */
  sync(zones: readonly ZoneRef[], comment?: string): Promise<Synced>;

  history(filter: HistoryFilter): Promise<HistoryPage>;

  /** What a user may do to a set. */
  access(user: string, set: SetQuestion): Promise<Access>;

  /** The view of a zone that a resource means: on the backend it names, the store's, or the default one. */
  findZone(name: Name, backend?: string): Promise<ZoneRef>;

  /** The project's zones, and the others that the store or the server knows. */
  zones(): Promise<ZoneRef[]>;

  /** The mirrors that the store has for the zones of this name. */
  mirrors(name: Name): Promise<OwnedMirror[]>;

  /** Every zone of a backend. Throws if it cannot list them. */
  zoneNames(backend: string): Promise<Name[]>;

  /** The conformance scenarios, ready to run on a zone's backend. */
  testBackend(zone: ZoneRef): Promise<BackendTest>;

  /** A zone's live sets, or at least those of `refs` that exist. */
  readRecords(zone: ZoneRef, refs?: readonly SetRef[]): Promise<SetMap>;

  group(name: string): Promise<KnownGroup | undefined>;
  zone(zone: ZoneRef): Promise<KnownZone | undefined>;
  rules(zone: ZoneRef): Promise<KnownRule[]>;

  /** Where a zone's backend writes. */
  locate(zone: ZoneRef): Promise<Location>;

  /** Nothing unless the zone exists, on a backend that gives zones IDs. */
  hostedZone(zone: ZoneRef): Promise<HostedZone | undefined>;

  /** Reads and replaces the state that the `watch` processes of one owner share, while no other does. */
  updateWatch(
    owner: string,
    change: (state: WatchState) => WatchState | undefined,
  ): Promise<WatchState | undefined>;

  close(): Promise<void>;
}

export interface ServiceOptions {
  readonly backends: ReadonlyMap<string, ConfiguredBackend>;
  readonly defaultBackend?: string;
  /** A PostgreSQL URL, or a file that the first write creates. */
  readonly store: string;
  readonly policy?: Policy;
  /** Whose rights every call is checked against. Without one the operator is acting. */
  readonly actor?: Actor;
  /** Stands in for the store's rights, and supplies the backends. */
  readonly trusted?: Trusted & BackendChoices;
  /** The project's zones, for the calls that declare none. */
  readonly zones?: readonly DeclaredZone[];
  /** The stack's provider that is acting, by which a server's new address is told from another server. */
  readonly tenant?: string;
  /** Told what long work is being done. */
  readonly progress?: (stage: string) => void;
}

export interface Planned {
  readonly plan: Plan;
  readonly run: Run;
}

export interface Synced {
  /** What others changed: each `before` is the store's, and each `after` is live. */
  readonly plan: Plan;
  readonly batchId?: string;
}

export interface BackendTest {
  /** Nothing outside it is written. */
  readonly scratchName: Name;
  readonly mostSets: number;
  /** It cleans up however it ends. */
  run(report: (verdict: Verdict) => Promise<void>, stopped: AbortSignal): Promise<void>;
}

/** A scenario has `failed` if an error kept it from telling whether its promise holds. */
export interface Verdict {
  readonly promise: string;
  readonly title: string;
  readonly result: "held" | "skipped" | "broken" | "failed";
  readonly detail?: string;
}

export interface Access extends Decision, SetRef {
  readonly zone: ZoneRef;
}

export interface Run {
  readonly owner: Owner;
  readonly declared: Declarations;
  /** What this owner last applied: a resource's state, or an earlier manifest. */
  readonly previous?: Declarations;
  /** Limits the run to these zones. Groups are left as they are. */
  readonly onlyZones?: readonly ZoneRef[];
  /** With `onlyZones`, also their automatic PTRs in the other zones. */
  readonly followsPtrs?: boolean;
  /** Take over live sets that have no owner, whatever they hold. */
  readonly overwrite?: boolean;
  /** Whom the history names, where rights were checked earlier. */
  readonly user?: string;
  /** Plan the zones that can be read, and list the others' problems as `failures`. */
  readonly keepGoing?: boolean;
  /** Delete more than the policy's share of a zone. */
  readonly allowMassDelete?: boolean;
  readonly comment?: string;
  /** The rules of the door that the run came through. If left out, the kind of owner tells. */
  readonly profile?: ProfileName;
}

export interface Control {
  /** Called just before the first write. If it throws a `UserError`, nothing is written. */
  beforeWrite(plan: Plan): void;
}

/** A failed `converge` of which some changes stand, or may. */
export class PartlyApplied extends UserError {}

export interface BatchReport {
  /** Absent where there was nothing to record. */
  readonly id?: string;
  readonly status: BatchStatus;
  readonly problems: readonly Problem[];
  /** After a `PartialFailure`: the changes that stand, or may. */
  readonly leftovers: readonly Leftover[];
}

export interface PartOutcome {
  readonly plan: Plan;
  /** What `apply` gave or threw. */
  readonly result: BatchReport | UserError;
}

export interface Leftover {
  readonly zone: ZoneRef;
  readonly change: SetChange;
  readonly status: Extract<ChangeStatus, "Complete" | "Unknown">;
}
