import type { Name } from "../dns/name";
import type { SetMap, SetRef } from "../dns/record-set";
import type { Batch, BatchStatus, ChangeStatus } from "../model/batch";
import type { HistoryFilter, HistoryPage, IntendedChange, RecordedChange } from "../model/history";
import type { KnownGroup, KnownRule, KnownZone } from "../model/known";
import type { KnownSet } from "../model/owner";
import type { WatchState } from "../model/watch";
import type { ServerReader, ServerWriter } from "./server-store";

export interface StoreReader {
  groups(): Promise<KnownGroup[]>;
  /** All zones, or the views of the named ones. */
  zones(names?: readonly Name[]): Promise<KnownZone[]>;
  rules(): Promise<KnownRule[]>;
  /** All known sets of a zone, or those at the given names. */
  sets(zoneId: string, names?: readonly Name[]): Promise<SetMap<KnownSet>>;
  batch(id: string): Promise<Batch | undefined>;
  /** A batch's changes, in order. */
  changesOf(batchId: string): Promise<RecordedChange[]>;
  history(filter: HistoryFilter): Promise<HistoryPage>;
  /** The batches in these zones that have an intent and no outcome, oldest first. */
  openBatches(zones: readonly Name[]): Promise<Batch[]>;
  /** The sets, of any zone, whose owner group this is. */
  setsOfGroup(group: string): Promise<(SetRef & { zoneId: string })[]>;
}

export interface StoreWriter extends StoreReader {
  putGroup(group: KnownGroup): Promise<void>;
  /** Zones, rules and sets go on naming the same group. */
  renameGroup(from: string, to: string): Promise<void>;
  deleteGroup(name: string): Promise<void>;
  /** A zone without `connection` loses its stored one, unless that is one that could not be opened. */
  putZone(zone: KnownZone): Promise<void>;
  /** Its rules and sets go with it; its history stays. */
  deleteZone(id: string): Promise<void>;
  /** Replaces the zone's rule with the same `ruleKey`. */
  putRule(rule: KnownRule): Promise<void>;
  deleteRule(rule: KnownRule): Promise<void>;
  putSets(zoneId: string, sets: Iterable<KnownSet>): Promise<void>;
  deleteSets(zoneId: string, sets: Iterable<SetRef>): Promise<void>;
  watch(owner: string): Promise<WatchState>;
  putWatch(owner: string, state: WatchState): Promise<void>;
  /** Records an intent. Its changes are numbered from 0 in the order given, and start as `Pending`. */
  openBatch(batch: Batch, changes: Iterable<IntendedChange>): Promise<void>;
  /** Every change takes the status `changes`, but for the exceptions, which are found by number. */
  closeBatch(id: string, outcome: BatchOutcome): Promise<void>;
}

export interface Store extends StoreReader {
  /**
   * All of `work` is stored, or none of it. Concurrent calls, from any process, run one after another, so
   * they must not nest. Only `writer` sees the changes before they are committed.
   */
  transaction<Result>(work: (writer: ServerWriter) => Promise<Result>): Promise<Result>;
  /** Runs `work` on one unchanging view, and creates the store if need be. It must not call the store itself. */
  snapshot<Result>(work: (reader: ServerReader) => Promise<Result>): Promise<Result>;
  /**
   * Runs `work` while no other call, in any process, holds any of these zones. A dead run's locks free
   * themselves. Take all of them in one call, and outside any transaction.
   */
  withZoneLocks<Result>(zones: readonly Name[], work: () => Promise<Result>): Promise<Result>;
  /** Waits for the reads and transactions that have begun. */
  close(): Promise<void>;
}

export interface BatchOutcome {
  readonly status: BatchStatus;
  readonly message?: string;
  readonly changes: ChangeStatus;
  readonly exceptions?: ReadonlyMap<number, ChangeStatus>;
}
