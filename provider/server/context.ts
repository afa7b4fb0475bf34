import type { Context } from "../core/context";
import type { Notifiers } from "../model/notify-config";
import type { ServerPolicy } from "../model/server-policy";
import type { User } from "../model/user";

/** The service as `serve` runs it: it holds the keys, and acts for users who do not. */
export interface ServerContext extends Context {
  readonly policy: ServerPolicy;
  readonly notify?: Notifiers;
  /** Where browsers reach the server, if the manifest says: `https://dns.example.com`, with the pages at `/ui/`. */
  readonly publicUrl?: string;
  /** Tells this process's worker that the queue has grown. */
  readonly wake: () => void;
  /** Starts work that follows a commit, such as mail. Only a shutdown waits for it. */
  readonly afterwards: (errand: () => Promise<unknown>) => void;
  readonly log: (level: "info" | "warn" | "error", message: string, fields?: object) => void;
}

/** One request of a user who has signed in. */
export interface Call {
  readonly context: ServerContext;
  readonly caller: User;
  /** When it was made, if that is not now. */
  readonly time?: string;
}
