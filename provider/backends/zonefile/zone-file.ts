import { createHash } from "node:crypto";
import { existsSync, lstatSync } from "node:fs";
import { dirname } from "node:path";
import { type Place, UserError } from "../../base/problems";
import { readFileBytes } from "../../base/text-file";
import type { Loss } from "../../dns/master-file/parser";
import { parseMasterFile } from "../../dns/master-file/reader";
import { decodeMasterFile } from "../../dns/master-file/text";
import { masterFileLines } from "../../dns/master-file/writer";
import type { Name } from "../../dns/name";
import { SetMap } from "../../dns/record-set";
import { sameSet } from "../kit";
import { placeholderNs } from "./apex";

const HEADER = "; Written by dnsform, which sorts this file and raises its serial at each change.\n";
const PLACEHOLDER_NOTE =
  "; The NS record at @ is a placeholder until the zone's name servers are declared.\n";
/** Records that a change to any other would make wrong. */
const SEAL_TYPES = new Set(["RRSIG", "NSEC", "NSEC3", "ZONEMD"]);

/** One version of a zone's file. */
export interface Contents {
  /** Of the file's bytes; a missing file has none. */
  readonly digest?: string;
  /** The zone, without the placeholder NS set, so that declaring name servers takes nothing over. */
  readonly sets: SetMap;
  /** Records beyond the zone, which servers skip and a rewrite keeps. */
  readonly outside: SetMap;
  readonly losses: readonly Loss[];
  readonly seal?: { readonly type: string; readonly place?: Place };
}

/** The file of one zone. It is read each time, but the same bytes are parsed only once. */
export class ZoneFile {
  #last: Contents | undefined;

  constructor(
    readonly path: string,
    readonly zone: Name,
    private readonly root: string,
  ) {}

  read(): Contents {
    const bytes = this.#bytes();
    if (!bytes) return { sets: new SetMap(), outside: new SetMap(), losses: [] };
    const digest = digestOf(bytes);
    if (this.#last?.digest === digest) return this.#last;
    this.forget();
    const contents = { digest, ...this.#parse(decodeMasterFile(bytes, this.path)) };
    // The digest says nothing of included files.
    if (!contents.losses.some(({ kind }) => kind === "$INCLUDE")) this.#last = contents;
    return contents;
  }

  stillHolds({ digest }: Contents): boolean {
    const bytes = this.#bytes();
    return (bytes && digestOf(bytes)) === digest;
  }

  forget(): void {
    this.#last = undefined;
  }

  /** The text for `sets`, which it completes with what `Contents.sets` leaves out. */
  *linesFor(sets: SetMap, outside: SetMap): Generator<string> {
    yield HEADER;
    const placeholder = placeholderNs(this.zone);
    if (!sets.has(placeholder)) {
      yield PLACEHOLDER_NOTE;
      sets.put(placeholder);
    }
    for (const set of outside) sets.put(set);
    yield* masterFileLines(sets, this.zone);
  }

  #bytes(): Buffer | undefined {
    try {
      return readFileBytes(this.path);
    } catch (error) {
      if (!(error instanceof UserError && error.has("FileNotFound"))) throw error;
    }
    const link = danglingLinkIn(this.path);
    if (link === undefined) return undefined;
    throw new UserError({
      code: "UnreadableFile",
      message: "this symbolic link points at nothing",
      fix: "restore its target, or remove the link to start the zone afresh",
      place: { file: link },
    });
  }

  #parse(text: string): Contents {
    const { path, zone, root } = this;
    const placeholderNoted = text.startsWith(HEADER + PLACEHOLDER_NOTE);
    // Our own comments are written again, so they are no loss. Blank lines keep the line numbers.
    const body = placeholderNoted
      ? `\n${text.slice(HEADER.length + PLACEHOLDER_NOTE.length - 1)}`
      : text.slice(text.startsWith(HEADER) ? HEADER.length - 1 : 0);
    const file = parseMasterFile(body, path, zone, { root, keepOutside: true });
    const { sets, outside, losses } = file;

    const lacking = ["SOA", "NS"].find((type) => !sets.has({ name: zone, type }));
    if (lacking) {
      throw new UserError({
        code: "IncompleteZoneFile",
        message:
          sets.size + outside.size === 0
            ? "the zone file holds no records"
            : `${zone} has no ${lacking} record`,
        fix: "restore the file, or delete it to start the zone afresh",
        place: { file: path },
      });
    }
    const placeholder = placeholderNs(zone);
    if (placeholderNoted && sameSet(sets.get(placeholder), placeholder)) sets.delete(placeholder);
    for (const set of sets) {
      if (SEAL_TYPES.has(set.type))
        return { sets, outside, losses, seal: { type: set.type, place: file.placeOf(set) } };
    }
    return { sets, outside, losses };
  }
}

function digestOf(bytes: Buffer): string {
  return createHash("sha256").update(bytes).digest("hex");
}

/** A link to a volume that is not mounted must not pass for a zone that is yet to be created. */
function danglingLinkIn(path: string): string | undefined {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats) return danglingLinkIn(dirname(path));
  return stats.isSymbolicLink() && !existsSync(path) ? path : undefined;
}
