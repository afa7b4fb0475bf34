import type { ServerPolicy } from "../model/server-policy";
import type { Store } from "../store/store";
import type { Remote } from "./remote";
import type { ServiceOptions } from "./service";

/** What every call of the local service starts from. */
export interface Context extends Omit<ServiceOptions, "store"> {
  readonly store: Store;
  /** Present under `serve`. */
  readonly serverPolicy?: ServerPolicy;
  readonly remote?: Remote;
  /** Goes with `remote`, whose backends may have any name. */
  readonly anyBackend?: boolean;
}
