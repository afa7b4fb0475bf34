import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { MAX_FILE_BYTES } from "./limits";
import { messageOf, systemCodeOf, UserError } from "./problems";

const SAVE_AS_UTF8 = "save the file as UTF-8";
const UTF8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);
const LONE_SURROGATE = /\p{Surrogate}/u;

/** The text of a file in UTF-8, or in UTF-16 with a byte order mark. Lines end in `\n` alone. */
export function readTextFile(path: string): string {
  return decodeText(readFileBytes(path), path);
}

/** A file that is not there has the code `FileNotFound`; every other failure has another. */
export function readFileBytes(path: string): Buffer {
  let tooLarge: boolean;
  try {
    const stats = statSync(path);
    // A device may never end. A pipe is let through, for `<(command)`.
    tooLarge = stats.size > MAX_FILE_BYTES || stats.isCharacterDevice() || stats.isBlockDevice();
    if (!tooLarge) return readFileSync(path);
  } catch (error) {
    throw readFailure(path, error);
  }
  throw new UserError({
    code: "FileTooLarge",
    message: `this is not a file of at most ${MAX_FILE_BYTES / 2 ** 20} MiB`,
    fix: "check the path, or split the file",
    place: { file: path },
  });
}

export function decodeText(bytes: Buffer, file: string): string {
  const mark = bytes.length < 2 ? 0 : bytes.readUInt16BE(0);
  const text = mark === 0xfffe || mark === 0xfeff ? decodeUtf16(bytes, file) : decodeUtf8(bytes, file);
  const zero = text.indexOf("\0");
  if (zero >= 0) throw badEncoding(file, text.slice(0, zero), "holds a zero byte, so it is not plain text");
  return text.includes("\r\n") ? text.replaceAll("\r\n", "\n") : text;
}

export function readFailure(file: string, error: unknown): UserError {
  const failure = (code: string, message: string, fix: string) =>
    new UserError({ code, message, fix, place: { file } });
  switch (systemCodeOf(error)) {
    case "ENOENT":
      return failure("FileNotFound", "there is no such file", "check the path");
    case "EISDIR":
      return failure("UnreadableFile", "this is a folder, not a file", "give the path of a file");
    case "ENOTDIR":
      return failure("UnreadableFile", "a part of this path is not a folder", "check the path");
    case "ELOOP":
      return failure("UnreadableFile", "its symbolic links form a loop", "point the link at a file");
    case "EACCES":
    case "EPERM":
      return failure("UnreadableFile", "permission to read the file was denied", "check its owner and mode");
    default:
      return failure("UnreadableFile", `the file cannot be read (${messageOf(error)})`, "check the path");
  }
}

function decodeUtf8(marked: Buffer, file: string): string {
  const bytes = marked.subarray(UTF8_MARK.equals(marked.subarray(0, 3)) ? 3 : 0);
  if (isUtf8(bytes)) return bytes.toString();
  // Decoding replaces what is invalid, so encoding again first differs within the first bad sequence.
  const repaired = Buffer.from(bytes.toString());
  let end = 0;
  while (bytes[end] === repaired[end]) end++;
  while (!isUtf8(bytes.subarray(0, end))) end--;
  throw badEncoding(file, bytes.toString("utf8", 0, end), "is not valid UTF-8");
}

function decodeUtf16(bytes: Buffer, file: string): string {
  const units = Buffer.from(bytes.subarray(2, bytes.length - (bytes.length % 2)));
  const text = (bytes[0] === 0xfe ? units.swap16() : units).toString("utf16le");
  const broken = text.search(LONE_SURROGATE);
  if (broken < 0 && bytes.length % 2 === 0) return text;
  throw badEncoding(file, broken < 0 ? text : text.slice(0, broken), "is not valid UTF-16");
}

function badEncoding(file: string, textBefore: string, cause: string): UserError {
  let line = 1;
  for (let at = textBefore.indexOf("\n"); at >= 0; at = textBefore.indexOf("\n", at + 1)) line++;
  return new UserError({
    code: "InvalidEncoding",
    message: `the file ${cause}`,
    fix: SAVE_AS_UTF8,
    place: { file, line, column: textBefore.length - textBefore.lastIndexOf("\n") },
  });
}
