import { setTimeout as pause } from "node:timers/promises";
import { messageOf, UserError } from "../../base/problems";
import { secondsIn } from "../../dns/duration";
import type { Collection, ServerReader } from "../../store/store";
import type { ServerContext } from "../context";
import { editUser } from "./edit";
import type { Ldap } from "./ldap";

const LONGEST_TICK_MS = 60_000;
/** More than this many, who are also more than half, are more likely a wrong setting than people leaving. */
const FEW = 3;

export interface SyncRun {
  readonly started: string;
  /** Why it locked nobody. */
  readonly failure?: string;
}

const ID = "last";
const RUNS: Collection<SyncRun> = { kind: "directorySync", keysOf: () => ({ id: ID }) };

type SyncContext = Pick<ServerContext, "store" | "log">;

export function lastSync(reader: ServerReader): Promise<SyncRun | undefined> {
  return reader.document(RUNS, ID);
}

/** Locks the users who have left the directory, until `stopped`. */
export async function runDirectorySync(
  context: SyncContext,
  ldap: Ldap,
  stopped: AbortSignal,
): Promise<void> {
  const everyMs = (secondsIn(ldap.config.syncEvery ?? "1h") ?? 0) * 1000;
  while (everyMs > 0 && !stopped.aborted) {
    await syncIfDue(context, ldap, everyMs).catch((error: unknown) =>
      context.log("error", "the directory sync locked nobody", { cause: messageOf(error) }),
    );
    await pause(Math.min(everyMs, LONGEST_TICK_MS), undefined, { signal: stopped }).catch(() => undefined);
  }
}

/** Whichever server first notes the run has it. */
export async function syncIfDue(context: SyncContext, ldap: Ldap, everyMs: number): Promise<void> {
  const { store } = context;
  const started = new Date().toISOString();
  const isOurs = await store.transaction(async (writer) => {
    const last = await lastSync(writer);
    if (last && Date.parse(started) < Date.parse(last.started) + everyMs) return false;
    await writer.putDocument(RUNS, { ...last, started });
    return true;
  });
  if (!isOurs) return;
  const note = (failure?: string) =>
    store.transaction((writer) => writer.putDocument(RUNS, { started, failure }));
  try {
    await lockLeavers(context, ldap);
  } catch (error) {
    await note(messageOf(error));
    throw error;
  }
  await note();
}

async function lockLeavers({ store, log }: SyncContext, ldap: Ldap): Promise<void> {
  const users = await store.snapshot((reader) => reader.users());
  const subjects = users.flatMap(({ locked, identities }) => (locked ? [] : (identities?.ldap ?? [])));
  const remaining = await ldap.remaining(subjects);
  const gone = new Set<string | undefined>(subjects.filter((subject) => !remaining.has(subject)));
  if (gone.size === 0) return;
  if (gone.size > Math.max(FEW, subjects.length / 2))
    throw new UserError({
      code: "TooManyLeavers",
      message: `the directory lacks ${gone.size} of its ${subjects.length} users`,
      fix: "check signIn.ldap, or lock them by hand if they have left",
    });
  const locked = await store.transaction(async (writer) => {
    // An account may have been tied to a new entry meanwhile.
    const leavers = (await writer.users()).filter(({ identities }) => gone.has(identities?.ldap));
    for (const user of leavers) await editUser(writer, user, { locked: true }, { kind: "sync" });
    return leavers.map(({ userName }) => userName);
  });
  log("info", "the directory sync locked those who have left", { users: locked });
}
