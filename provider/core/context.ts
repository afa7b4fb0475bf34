import type { Store } from "../store/store";
import type { Remote } from "./remote";
import type { ServiceOptions } from "./service";

/** What every call of the local service starts from. */
export interface Context extends Omit<ServiceOptions, "store"> {
  readonly store: Store;
  readonly remote?: Remote;
  /** Goes with `remote`, whose backends may have any name. */
  readonly anyBackend?: boolean;
}
