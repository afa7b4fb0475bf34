import { DISK } from "../../base/file-tree";
import { UserError } from "../../base/problems";
import type { Name } from "../name";
import { type MasterFile, type MasterFileOptions, MasterFileParser } from "./parser";
import { decodeMasterFile } from "./text";

/** Reads the zone `origin` as BIND does. Throws one `UserError` with all of the file's problems. */
export function readMasterFile(path: string, origin: Name, options: MasterFileOptions): MasterFile {
  const { files = DISK } = options;
  const file = files.label(path);
  const text = decodeMasterFile(files.read(path), file);
  refuseEmpty(text, file);
  return parseMasterFile(text, path, origin, options);
}

export function refuseEmpty(text: string, file: string): void {
  if (/\S/.test(text)) return;
  // A failed export leaves an empty file, which would otherwise ask for every record to be deleted.
  const fix = "put a ; comment in it if it is meant to hold no records";
  throw new UserError({ code: "EmptyFile", message: "the file is empty", fix, place: { file } });
}

/** As `readMasterFile`, for a caller that has read the file at `path` already. */
export function parseMasterFile(
  text: string,
  path: string,
  origin: Name,
  options: MasterFileOptions,
): MasterFile {
  return new MasterFileParser(origin, options).parse(text, path);
}
