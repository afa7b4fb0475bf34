import { parseTtl } from "../../provider/dns/duration";
import { parseType, typeCode } from "../../provider/dns/record-type";
import { tokenizeFile } from "../../provider/dns/tokenizer";

test("entries join lines, and keep their places", () => {
  expect([...tokenizeFile('a\\ b ( ; note\r\n "c;\\"" )\n\n\td\n; alone')]).toMatchObject([
    {
      indented: false,
      comment: { line: 1, column: 8 },
      tokens: [
        { text: "a\\ b", quoted: false, line: 1, column: 1 },
        { text: 'c;\\"', quoted: true, line: 2, column: 2 },
      ],
    },
    { indented: true, comment: undefined, tokens: [{ text: "d", line: 4, column: 2 }] },
    { comment: { line: 5 }, tokens: [] },
  ]);
});

test("a fault spoils only its own entry", () => {
  const faults = [...tokenizeFile('a "b\nc )\nd\ne (\nf')].map(
    ({ fault }) => fault && [fault.line, fault.column],
  );
  expect(faults).toEqual([[1, 3], [2, 3], undefined, [4, 3]]);
});

test("TTLs", () => {
  const texts = ["0", "300", "1w2d", "1H30m", "PT1H", "P1DT1M", "2147483647"];
  expect(texts.map(parseTtl)).toEqual([0, 300, 777_600, 5400, 3600, 86_460, 2 ** 31 - 1]);
});

test.each(["", "-1", "1.5h", "1e3", "h", "1h30", "P", "PT", "P1M", "2147483648"])("%j is no TTL", (text) => {
  expect(() => parseTtl(text)).toThrow(/TTL/);
});

test("types have one spelling", () => {
  expect(["aaaa", "type1", "type65280", "nsap-ptr"].map(parseType)).toEqual([
    "AAAA",
    "A",
    "TYPE65280",
    "NSAP-PTR",
  ]);
  expect(["AXFR", "TSIG"].map(typeCode)).toEqual([252, 250]);
});

test.each(["ANY", "OPT", "TYPE0", "TYPE252", "TYPE65536", "ALIAS", "constructor"])(
  "%s is no type for a zone",
  (text) => {
    expect(() => parseType(text)).toThrow(/type/);
  },
);
