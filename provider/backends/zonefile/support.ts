import type { Support } from "../support";

export const SUPPORT: Support = {
  backend: "zonefile",
  types: "any",
  atomicUnit: "all changes to a zone",
  conflictCheck: "values and TTL",
  createsZones: true,
  aliases: false,
  changesSignedZones: false,
};
