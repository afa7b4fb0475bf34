import type { Place } from "../../base/problems";
import { readTextFile } from "../../base/text-file";
import type { Name } from "../name";
import type { SetMap, SetRef } from "../record-set";
import { MasterFileParser } from "./parser";

export interface MasterFileOptions {
  /** The folder that `$INCLUDE` may not leave. */
  readonly root: string;
  /** For records that the file gives no TTL at all; without it they are errors. */
  readonly defaultTtl?: number;
  /** Put records beyond the zone in `outside`; without it they are errors. */
  readonly keepOutside?: boolean;
}

/** Something in a file that writing out its records would not bring back. */
export interface Loss {
  readonly kind: "comment" | "$INCLUDE" | "$GENERATE";
  readonly place: Place;
}

export interface MasterFile {
  readonly sets: SetMap;
  readonly outside: SetMap;
  /** The first of each kind. */
  readonly losses: readonly Loss[];
  /** Where the set's first record is. */
  placeOf(ref: SetRef): Place | undefined;
}

/** Reads the zone `origin` as BIND does. Throws one `UserError` with all of the file's problems. */
export function readMasterFile(path: string, origin: Name, options: MasterFileOptions): MasterFile {
  return parseMasterFile(readTextFile(path), path, origin, options);
}

/** The same, for a caller that has read the file at `path` already. */
export function parseMasterFile(
  text: string,
  path: string,
  origin: Name,
  options: MasterFileOptions,
): MasterFile {
  return new MasterFileParser(origin, options).parse(text, path);
}
