import type { FileTree } from "../../../base/file-tree";
import type { Place, Problem } from "../../../base/problems";
import type { Name } from "../../../dns/name";
import type { SetMap, SetRef } from "../../../dns/record-set";
import type { OptionName } from "../../../dns/types/value-options";
import type { DeclaredSet, IgnoreRule } from "../../../model/declarations";

export interface RecordsOptions {
  /** The disk if left out. */
  readonly files?: FileTree;
  /** The folder that includes may not leave: if left out, the working folder if it holds the file, or else the file's. */
  readonly root?: string;
  /** For records that the file gives no TTL. */
  readonly defaultTtl?: number;
  /** A record outside the zone is an error, and not a warning. */
  readonly refuseOutside?: boolean;
  /** Those that the zone's backend holds. The file's others are left out, with a warning. */
  readonly valueOptions?: readonly OptionName[];
  /** The zone's backend holds a CNAME at the apex. */
  readonly apexCname?: boolean;
}

/** A file that has been read, and the zone that it is read for. */
export interface RecordsSource extends RecordsOptions {
  readonly path: string;
  /** What messages call it. */
  readonly file: string;
  readonly bytes: Buffer;
  /** With U+FFFD for what is not UTF-8, which each format refuses where it matters. */
  readonly text: string;
  readonly zone: Name;
  readonly files: FileTree;
  readonly root: string;
}

export interface SetComments extends SetRef {
  /** Each is one line, without its comment mark. */
  readonly lines: string[];
}

export interface RecordsFile {
  readonly sets: DeclaredSet[];
  /** For what the file has and no record set can express, so that `manage: all` leaves it alone. */
  readonly ignore: IgnoreRule[];
  readonly comments: SetMap<SetComments>;
  /** All that was left out or changed. */
  readonly warnings: Problem[];
  /** DNS may rightly hold more than this, which `manage: all` would delete. */
  readonly partial?: boolean;
  readonly placeOf?: (set: SetRef) => Place | undefined;
}

export interface Format {
  /** As in "read as a Cloudflare export". */
  readonly name: string;
  recognises(source: RecordsSource): boolean;
  read(source: RecordsSource): RecordsFile;
}
