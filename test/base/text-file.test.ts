import { symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { MAX_FILE_BYTES } from "../../provider/base/limits";
import { readTextFile } from "../../provider/base/text-file";
import { scratch } from "../support/scratch";
import { problemsFrom } from "../support/zone-files";

const TEXT = "café 🌍\nsecond\n";
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
const fileWith = (contents) => join(scratch({ file: contents }), "file");

test.each([
  ["UTF-8", TEXT],
  ["UTF-8 with a byte order mark", `\ufeff${TEXT}`],
  ["CRLF", TEXT.replaceAll("\n", "\r\n")],
  ["UTF-16LE with CRLF", utf16(TEXT.replaceAll("\n", "\r\n"))],
  ["UTF-16BE", utf16(TEXT).swap16()],
])("reads %s", (_, contents) => {
  expect(readTextFile(fileWith(contents))).toBe(TEXT);
});

test("an empty file is empty text", () => {
  expect(readTextFile(fileWith(""))).toBe("");
});

test.each([
  ["Latin-1", Buffer.from("one\ncaf\xe9 x\n", "latin1"), 2, 4],
  ["a cut-off sequence that starts like U+FFFD", Buffer.from([0x61, 0xef, 0xbf]), 1, 2],
  ["UTF-16 without a mark", Buffer.from("ab", "utf16le"), 1, 2],
  ["half a surrogate pair", utf16("a\n\ud83cb"), 2, 1],
  ["cut-off UTF-16", utf16("abc").subarray(0, -1), 1, 3],
])("names the spot of %s", (_, contents, line, column) => {
  const file = fileWith(contents);
  expect(problemsFrom(() => readTextFile(file))).toMatchObject([
    { code: "InvalidEncoding", place: { file, line, column } },
  ]);
});

test.each([
  ["missing", "FileNotFound", "no such file"],
  [".", "UnreadableFile", "a folder"],
  ["huge/below", "UnreadableFile", "not a folder"],
  ["loop", "UnreadableFile", "loop"],
  ["huge", "FileTooLarge", "256 MiB"],
])("explains why %s cannot be read", (name, code, cause) => {
  const folder = scratch({ huge: "" });
  truncateSync(join(folder, "huge"), MAX_FILE_BYTES + 1);
  symlinkSync("loop", join(folder, "loop"));
  const file = join(folder, name);
  expect(problemsFrom(() => readTextFile(file))).toMatchObject([
    { code, message: expect.stringContaining(cause), place: { file } },
  ]);
});
