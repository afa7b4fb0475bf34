import { writeFileSync } from "node:fs";
import { isIPv4 } from "node:net";
import { join } from "node:path";
import fc from "fast-check";
import { labelsOf, nameFromLabels, splitLabels } from "../../provider/dns/name";
import { formatRdata, readRdata } from "../../provider/dns/rdata";
import { ipv4Octets } from "../../provider/dns/types/address";
import { WireReader } from "../../provider/dns/wire";
import { loadManifest } from "../../provider/project/load";
import { encodeSet } from "../../provider/store/encoding";
import { scratch } from "../support/scratch";

const holds = (...args) => fc.assert(fc.property(...args), { seed: 1, numRuns: 1000 });
const outcomeOf = (read) => {
  try {
    return read();
  } catch (error) {
    if (!error.problems) throw error;
    return "refused";
  }
};
const part = fc.oneof(
  { arbitrary: fc.nat(260).map(String), weight: 12 },
  fc.constantFrom("", "00", "01", "1e1", " 1", "-1", "٣"),
);
const address = fc
  .oneof({ arbitrary: fc.constant(4), weight: 5 }, fc.nat(5))
  .chain((length) => fc.array(part, { minLength: length, maxLength: length }))
  .map((parts) => parts.join("."));

test("an address is read as Node reads it", () => {
  holds(
    address,
    (text) =>
      ipv4Octets(text) === (isIPv4(text) ? String.fromCharCode(...text.split(".").map(Number)) : undefined),
  );
});

test("four bytes are read, shown and stored as any others", () => {
  holds(fc.uint8Array({ minLength: 4, maxLength: 4 }).map(Buffer.from), (bytes) => {
    const rdata = readRdata("A", bytes, 0, 4);
    expect([rdata, formatRdata("A", rdata), encodeSet({ ttl: 1, rdata: [rdata] })]).toEqual([
      bytes.toString("latin1"),
      bytes.join("."),
      `1 ${bytes.toString("base64")}`,
    ]);
  });
});

test("a name in a message is that of its labels", () => {
  const label = fc
    .oneof(fc.constantFrom("a", "Www", "a.b", "x".repeat(63)), fc.string({ minLength: 1, maxLength: 5 }))
    .map((text) => [text.length, ...Buffer.from(text)]);
  const piece = fc.oneof(
    { arbitrary: label, weight: 3 },
    fc.constant([0]),
    fc.constantFrom(0, 2, 4, 64, 200).map((target) => [0xc0, target]),
  );
  holds(fc.array(piece, { maxLength: 16 }), (pieces) => {
    const message = Buffer.from(pieces.flat());
    const [fast, plain] = [new WireReader(message), new WireReader(message)];
    for (let name; name !== "refused";) {
      name = outcomeOf(() => nameFromLabels(plain.labels()));
      expect(outcomeOf(() => fast.name())).toBe(name);
      if (name !== "refused" && name !== ".")
        expect([fast.offset, labelsOf(name)]).toEqual([plain.offset, splitLabels(name).slice(0, -1)]);
    }
  });
});

test("a manifest's plain address is read as the same in a list is", () => {
  const file = join(scratch(), "dnsform.json");
  const zone = fc.constantFrom("example.test", "test", ".", `${"z".repeat(60)}.`.repeat(3) + "test");
  const label = fc.constantFrom(
    "www",
    "test",
    "WWW",
    "a.b",
    "_x",
    "-",
    "@",
    "*",
    "x".repeat(63),
    "x".repeat(64),
    "é",
  );
  const read = (name, records) =>
    outcomeOf(() => {
      writeFileSync(file, JSON.stringify({ zones: { [name]: { records } } }));
      return [...loadManifest(file).declared.records[0].sets];
    });
  holds(zone, label, address, (name, key, text) => {
    expect(read(name, { [key]: { A: text } })).toEqual(read(name, { [key]: { A: [text] } }));
  });
});
