import { createHash } from "node:crypto";
import ipaddr from "ipaddr.js";
import { UserError } from "../../base/problems";
import type { Collection, ServerReader, Store } from "../../store/store";
import { folded } from "./names";

const WINDOW_MS = 5 * 60_000;
/** Wrong passwords in one window. It takes four addresses to use up a name's. */
const MOST = { nameAtAddress: 5, name: 20, address: 50, knownBrowser: 5 };
const SWEPT_AT_ONCE = 20;

interface Counter {
  /** A digest, since people type their passwords into the wrong field. */
  readonly id: string;
  readonly count: number;
  /** As `Date.now()` counts. */
  readonly until: number;
}

const COUNTERS: Collection<Counter> = { kind: "signInAttempts", keysOf: ({ id }) => ({ id }) };

export interface Attempt {
  readonly userName: string;
  readonly address: string;
  /** The token of a browser in which this user has signed in before. Nobody else's failures count against it. */
  readonly knownBrowser?: string;
}

/**
 * Counts an attempt as failed before it is made, so that many at once get no further than one after another, or
 * refuses it. Gives the way to take it back.
 */
export async function countAttempt(store: Store, attempt: Attempt): Promise<() => Promise<void>> {
  const limits = limitsOf(attempt);
  // A flood of refused attempts must not hold up the store's writers.
  await store.snapshot((reader) => openCounters(reader, limits));
  const counted = await store.transaction(async (writer) => {
    const counters = await openCounters(writer, limits);
    const oldest = await writer.documents(COUNTERS, { oldestFirst: true, limit: SWEPT_AT_ONCE });
    const ended = oldest.filter(({ body }) => body.until <= Date.now()).map(({ body }) => body.id);
    // A counter that starts anew goes to the end of the order, where it does not hide ended ones from the sweep.
    const fresh = counters.filter(({ count }) => count === 0).map(({ id }) => id);
    await writer.deleteDocuments(COUNTERS, { ids: [...ended, ...fresh] });
    for (const counter of counters)
      await writer.putDocument(COUNTERS, { ...counter, count: counter.count + 1 });
    return counters;
  });
  return () =>
    store.transaction(async (writer) => {
      for (const { id, until } of counted) {
        const counter = await writer.document(COUNTERS, id);
        if (counter?.until === until)
          await writer.putDocument(COUNTERS, { ...counter, count: counter.count - 1 });
      }
    });
}

/** The counters as they stand. Throws if one is full. */
async function openCounters(reader: ServerReader, limits: ReadonlyMap<string, number>): Promise<Counter[]> {
  const now = Date.now();
  const stored = (await reader.documents(COUNTERS, { ids: [...limits.keys()] })).map(({ body }) => body);
  const running = stored.filter(({ until }) => until > now);
  const full = running.filter(({ id, count }) => count >= (limits.get(id) ?? 0));
  if (full.length > 0) {
    const minutes = Math.ceil((Math.max(...full.map(({ until }) => until)) - now) / 60_000);
    throw new UserError({
      code: "TooManyRequests",
      message: "There have been too many wrong passwords",
      fix: `Try again in ${minutes === 1 ? "a minute" : `${minutes} minutes`}`,
    });
  }
  return [...limits.keys()].map(
    (id) => running.find((counter) => counter.id === id) ?? { id, count: 0, until: now + WINDOW_MS },
  );
}

function limitsOf({ userName, address, knownBrowser }: Attempt): Map<string, number> {
  const [name, network] = [folded(userName), networkOf(address)];
  const limit = (kind: keyof typeof MOST, ...keys: string[]) =>
    [
      createHash("sha256")
        .update(JSON.stringify([kind, keys]))
        .digest("base64url"),
      MOST[kind],
    ] as const;
  return new Map(
    knownBrowser
      ? [limit("knownBrowser", knownBrowser)]
      : [limit("nameAtAddress", name, network), limit("name", name), limit("address", network)],
  );
}

/** One IPv6 machine can use any address of its /64. */
function networkOf(address: string): string {
  if (!ipaddr.isValid(address)) return address;
  return ipaddr.process(address).toByteArray().slice(0, 8).join(".");
}
