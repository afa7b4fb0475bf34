import { isUtf8 } from "node:buffer";
import {
  closeSync,
  existsSync,
  openSync,
  readFileSync,
  readSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { renameOver } from "./durable-files";
import { MAX_FILE_BYTES } from "./limits";
import { messageOf, systemCodeOf, UserError } from "./problems";

const SAVE_AS_UTF8 = "save the file as UTF-8";
const UTF8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);
/** CR CR LF is what a second conversion to Windows line ends leaves. */
const LINE_END = /\r(?:\r?\n)?/g;
const CONTROL_Z = "\x1a";
const LONE_SURROGATE = /\p{Surrogate}/u;

/**
 * The text of a file in UTF-8, or in UTF-16 with a byte order mark. Lines end in `\n` alone, and the marks
 * that joining files leaves at their start are gone.
 */
export function readTextFile(path: string): string {
  return decodeText(readFileBytes(path), path);
}

/** A file that is not there has the code `FileNotFound`; every other failure has another. */
export function readFileBytes(path: string): Buffer {
  try {
    const stats = statSync(path);
    // A device may never end. A pipe is let through, for `<(command)`.
    if (stats.size <= MAX_FILE_BYTES && !stats.isCharacterDevice() && !stats.isBlockDevice()) {
      const bytes = stats.isFIFO() ? readPipe(path) : readFileSync(path);
      if (bytes) return bytes;
    }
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

/** With `lossy`, what is not UTF-8 becomes U+FFFD, for a caller that refuses it only where it matters. */
export function decodeText(bytes: Buffer, file: string, { lossy = false } = {}): string {
  const mark = bytes.length < 2 ? 0 : bytes.readUInt16BE(0);
  const decoded =
    mark === 0xfffe || mark === 0xfeff ? decodeUtf16(bytes, file) : decodeUtf8(bytes, file, lossy);
  const text = withoutEndMark(decoded.replace(LINE_END, "\n").replaceAll("\n\ufeff", "\n"));
  const zero = text.indexOf("\0");
  if (zero >= 0) throw badEncoding(file, text.slice(0, zero), "holds a zero byte, so it is not plain text");
  return text;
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

/** Undefined once the pipe has given more than a file may hold. */
function readPipe(path: string): Buffer | undefined {
  const descriptor = openSync(path, "r");
  try {
    const chunks: Buffer[] = [];
    const chunk = Buffer.allocUnsafe(2 ** 16);
    for (let size = 0; size <= MAX_FILE_BYTES;) {
      const length = readSync(descriptor, chunk);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(chunk.subarray(0, length)));
      size += length;
    }
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}

/** DOS editors and `copy a+b` end a file with Ctrl-Z. */
function withoutEndMark(text: string): string {
  const at = text.indexOf(CONTROL_Z);
  return at >= 0 && text.slice(at).replaceAll(CONTROL_Z, "").trim() === "" ? text.slice(0, at) : text;
}

function decodeUtf8(marked: Buffer, file: string, lossy: boolean): string {
  const bytes = marked.subarray(UTF8_MARK.equals(marked.subarray(0, 3)) ? 3 : 0);
  if (lossy || isUtf8(bytes)) return bytes.toString();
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

/** The file appears whole or not at all. */
export function writeTextFile(path: string, text: string): void {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, text);
    renameOver(draft, path);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    const message = `the file cannot be written (${systemCodeOf(error)})`;
    throw new UserError({
      code: "UnwritableFile",
      message,
      fix: "check its folder, and the free space",
      place: { file: path },
    });
  }
}
