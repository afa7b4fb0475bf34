import type { Store } from "../store/store";
import type { ServiceOptions } from "./service";

/** What every call of the local service starts from. */
export interface Context extends Omit<ServiceOptions, "store"> {
  readonly store: Store;
}
