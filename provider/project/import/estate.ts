import type { Problem } from "../../base/problems";
import type { Name } from "../../dns/name";
import type { OptionName } from "../../dns/types/value-options";
import type { ConfiguredBackend } from "../../model/backend-config";
import type { RecordsFile } from "./formats/format";

/** All the zones that one config, folder or backend has. */
export interface Estate {
  readonly zones: readonly EstateZone[];
  /** What is no zone to manage, such as a secondary's copy. */
  readonly skipped: readonly Omission[];
  /** What may be one, and cannot be read. */
  readonly failed: readonly Omission[];
  readonly warnings: readonly Problem[];
}

export interface EstateZone {
  readonly name: Name;
  /** The view, or the provider, that it is meant for. */
  readonly home?: Home;
  /** Throws a `UserError`, which leaves out this zone alone. The parameters say what its backend holds. */
  read(valueOptions?: readonly OptionName[], apexCname?: boolean): RecordsFile | Promise<RecordsFile>;
}

export interface Home {
  readonly name: string;
  /** Absent where no backend reaches it. */
  readonly backend?: ConfiguredBackend;
  /** What to say where that backend, or zone files in its place, are used. */
  readonly warnings?: readonly Problem[];
}

export interface Omission {
  readonly what: string;
  readonly problems: readonly Problem[];
}
