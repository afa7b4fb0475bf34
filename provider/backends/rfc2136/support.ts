import { numeral } from "../../base/numeral";
import { MAX_MESSAGE_BYTES } from "../../dns/message";
import type { Support } from "../support";

export const SUPPORT: Support = {
  backend: "rfc2136",
  types: "any",
  atomicUnit: `one update of ${numeral(MAX_MESSAGE_BYTES)} bytes`,
  conflictCheck: "values",
  createsZones: false,
  aliases: false,
  changesSignedZones: true,
};
