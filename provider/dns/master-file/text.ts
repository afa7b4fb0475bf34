import { decodeText } from "../../base/text-file";

/** Old zones have comments in old code pages. The parser refuses such bytes everywhere else. */
export function decodeMasterFile(bytes: Buffer, file: string): string {
  return decodeText(bytes, file, { lossy: true });
}
