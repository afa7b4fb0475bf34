import type { Problem } from "../base/problems";

/** What an engine passes for a value that a preview does not know yet, and gets back for such an output. */
export const UNKNOWN = "04da6b54-80e4-46f7-96ec-b56ff0331ba9";

/** An engine's text for one resource of a run, which its replacement shares. Only the engine reads it. */
export type Handle = string;

/** One of dnsform's resources in the engine's state. */
export interface StoredResource {
  /** The name of its shape. */
  readonly kind: string;
  readonly handle: Handle;
  readonly outputs: Record<string, unknown>;
  /** Whether it uses this provider, in any version. */
  readonly isOurs: boolean;
  /** It is protected or retained, so no delete of it will come. */
  readonly isPinned: boolean;
  /** It has a replacement, and only awaits its delete. */
  readonly isReplaced: boolean;
  /** The paths whose changes the program ignores. */
  readonly ignored: readonly string[];
}

export interface StoredState {
  readonly resources: readonly StoredResource[];
  /** Whether the engine lets the provider finish some work after the run's last step. */
  readonly waitsAtEnd: boolean;
}

/** Carries notes from a run's preview to its update. */
export interface Foresight {
  note(key: string): void;
  has(key: string): boolean;
}

/** What the life cycle needs of the program that drives it, for one configured provider. */
export interface Engine {
  /** Paths in the config and in resources are relative to it. */
  readonly projectDirectory: string;
  /** Aborted when the user cancels the run. */
  readonly cancelled: AbortSignal;
  /** The fixes of the problems that only the engine's own commands and options mend. */
  readonly fixes: {
    readonly timedOut: string;
    readonly unknownState: string;
    readonly otherServer: string;
    alreadyExists(handle: Handle, importId: string, stateIsKnown: boolean): string;
  };

  /** Names this provider of this stack, from run to run. */
  readonly tenant: string;
  readonly foresight?: Foresight;

  /** The whole state, if the engine can tell. Without it, renames need a store, and less is deleted. */
  readState(): Promise<StoredState | undefined>;
  /** Unique to one creation: a rename keeps it, and a replacement has its own. */
  newOwnerId(handle: Handle): string;
  /** Whether the owner is a resource of the same state. */
  isSibling(handle: Handle, ownerId: string): boolean;
  /** What the program calls the resource. */
  nameOf(handle: Handle): string;
  /** Without a handle, it is about the provider. */
  warn(handle: Handle | undefined, problem: Problem): Promise<void>;
  inform?(handle: Handle, text: string): Promise<void>;
}
