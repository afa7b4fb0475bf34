import fc from "fast-check";
import {
  isWithin,
  labelsOf,
  nameFromLabels,
  nameSortKey,
  parentOf,
  parseName,
  relativeName,
} from "../../provider/dns/name";
import { WireReader, WireWriter } from "../../provider/dns/wire";

const ZONE = parseName("example.test");

test.each([
  ["@", "example.test."],
  ["WWW", "www.example.test."],
  ["a.", "a."],
  ["a\\.", "a\\..example.test."],
  ["\\065\\ b", "a\\032b.example.test."],
  ["*.64/26", "*.64/26.example.test."],
  ["Café。test。", "xn--caf-dma.test."],
])("%s is %s", (text, name) => expect(parseName(text, ZONE)).toBe(name));

test.each([
  ["", /empty label/],
  ["a..b", /empty label/],
  ["a b", /space/],
  ["a\\256", /broken escape/],
  ["a".repeat(64), /63 bytes/],
  ["a.".repeat(128), /255 bytes/],
])("%.20s is refused", (text, message) => expect(() => parseName(text, ZONE)).toThrow(message));

test("an escaped dot is no boundary", () => {
  expect(isWithin(parseName("a\\.example.test"), ZONE)).toBe(false);
  expect(parentOf(parseName("a\\.b", ZONE))).toBe(ZONE);
  expect(relativeName(parseName("a\\.b", ZONE), ZONE)).toBe("a\\.b");
});

test("names sort with parents first and subtrees together", () => {
  const keys = ["@", "a", "z.a", "a-b", "b"].map((text) => nameSortKey(parseName(text, ZONE)));
  expect(keys.toSorted()).toEqual(keys);
});

test("any labels survive text and compressed wire form", () => {
  const label = fc.uint8Array({ minLength: 1, maxLength: 9 }).map((bytes) => String.fromCharCode(...bytes));
  const name = fc
    .array(label, { maxLength: 4 })
    .map((labels) => nameFromLabels([...labels, ...labelsOf(ZONE)]));
  const property = fc.property(fc.array(name, { maxLength: 60, size: "max" }), (names) => {
    const writer = new WireWriter();
    for (const each of names) writer.name(each, true);
    const reader = new WireReader(writer.finish());
    expect(names.map(() => reader.name())).toEqual(names);
    expect(names.map((each) => parseName(each))).toEqual(names);
  });
  fc.assert(property, { seed: 1 });
});

test("a repeated ending becomes a pointer", () => {
  const writer = new WireWriter();
  for (const text of ["a.test", "b.test"]) writer.name(parseName(text), true);
  expect(writer.finish().toString("latin1")).toBe("\x01a\x04test\0\x01b\xc0\x02");
});

test.each([
  ["a loop", "\x01a\xc0\0"],
  ["a forward pointer", "\xc0\x02\0"],
  ["a cut label", "\x05ab"],
  ["a long label", `\x40${"a".repeat(64)}\0`],
  ["a long name", `${"\x01a".repeat(128)}\0`],
])("%s on the wire is malformed", (_, bytes) => {
  expect(() => new WireReader(Buffer.from(bytes, "latin1")).name()).toThrow(/malformed/);
});
