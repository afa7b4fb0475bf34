import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import type { DeclaredSet } from "../../model/declarations";
import type { ZoneRef } from "../../model/governance";
import type { Presumed } from "../../resources/presumed";

const VERSION = 1;

/** The sets of one resource that concern another. */
export interface Holder {
  readonly kind: string;
  readonly owner: string;
  readonly heldSince: number;
  readonly records: readonly { readonly zone: ZoneRef; readonly sets: readonly DeclaredSet[] }[];
}

export interface NotedHolder extends Holder {
  /** It gives up a set whose place another takes. */
  readonly yields: boolean;
  /** The keys of those that another is about to write, and of those that another holds already. */
  readonly handedOver: readonly string[];
  readonly twins: readonly string[];
}

/**
 * A plan hears of every resource, but its apply is another process, and hears only of those that change. These notes
 * tell it the rest. They may be lost or stale, so nothing is deleted on their word alone.
 */
export interface Notes {
  readonly planId: string;
  readonly groups: readonly string[];
  readonly zones: Presumed["declared"];
  readonly holders: readonly NotedHolder[];
}

export async function readNotes(file: string): Promise<Notes | undefined> {
  try {
    const { version, ...notes } = JSON.parse(await readFile(file, "utf8")) as Notes & { version: unknown };
    return version === VERSION ? notes : undefined;
  } catch {
    return undefined;
  }
}

export async function writeNotes(file: string, notes: Notes): Promise<void> {
  const draft = `${file}.${notes.planId}`;
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(draft, JSON.stringify({ version: VERSION, ...notes }), { mode: 0o600 });
    await rename(draft, file);
  } catch {
    // A folder that cannot be written loses them, as another machine would.
  }
}
