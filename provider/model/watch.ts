/** What the `watch` processes of one owner share. Times are as `Date.now()` counts. */
export interface WatchState {
  /** When the last finished run was due. */
  readonly finished?: number;
  readonly claim?: { readonly holder: string; readonly expires: number };
  /** By `zoneKey`. */
  readonly zones?: Readonly<Record<string, WatchedZone>>;
}

export interface WatchedZone {
  /** The serial and the declarations at the last full read. */
  readonly version?: string;
  readonly readAt: number;
  readonly drifted: number;
  readonly failed?: boolean;
  /** What was found, and for each notifier, what it has last been told. */
  readonly finding?: string;
  readonly told?: Readonly<Record<string, string | undefined>>;
}
