import { symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import fc from "fast-check";
import { MAX_INCLUDE_DEPTH, MAX_MASTER_FILE_PROBLEMS } from "../../provider/base/limits";
import { readMasterFile } from "../../provider/dns/master-file/reader";
import { masterFileLines } from "../../provider/dns/master-file/writer";
import { nameFromLabels, parseName } from "../../provider/dns/name";
import { txtFromBytes } from "../../provider/dns/types/txt";
import { scratch } from "../support/scratch";
import { APEX, bindLines, linesOf, problemsFrom } from "../support/zone-files";

const ZONE = parseName("example.test");
const HEAD = `$TTL 300\n${APEX}`;

const readIn = (root, options = {}) => readMasterFile(join(root, "zone"), ZONE, { root, ...options });
const read = (zone, others = {}) => readIn(scratch({ zone, ...others }));
const faults = (action) =>
  problemsFrom(action).map(
    ({ code, place }) => `${basename(place.file)}:${place.line}:${place.column} ${code}`,
  );

describe("reads as BIND does", () => {
  test.each([
    ["TTL units and an omitted owner", `$TTL 2H\n${APEX}a 1h30m A 192.0.2.1\n  TXT "x"\n`],
    [
      "class and TTL in either order",
      `${HEAD}a IN 5 A 192.0.2.1\nb 6 in a 192.0.2.1\nc CLASS1 A 192.0.2.1\n`,
    ],
    ["owners that look like other fields", `${HEAD}in A 192.0.2.1\n300 A 192.0.2.1\nmx MX 1 a.test.\n`],
    ["parentheses and comments", `${HEAD}a ( 5 ; ttl\n IN ) TXT ( "a;b" ; one\n\n "(c" )\n ; only this\n`],
    [
      "a relative $ORIGIN",
      `${HEAD}$ORIGIN a\n@ CNAME b\n$origin b\nc CNAME @\n$ORIGIN .\nd.example.test TXT x\n`,
    ],
    ["an owner kept across $ORIGIN", `${HEAD}a TXT x\n$ORIGIN b\n\tTXT y\n`],
    ["the SOA minimum as the default TTL", "@ SOA a b 1 2 3 4 55\n@ NS a.test.\na 70 TXT x\nb TXT x\n"],
    ["the last TTL where there is no $TTL", `${APEX}a 70 TXT x\nb TXT x\nc 10 TXT x\nc 20 TXT y\nd TXT x\n`],
    ["TTLs that differ in a set", `${HEAD}a 7 TXT x\na 3 TXT y\nb 3 TXT x\nc TXT x\nb 7 TXT y\n`],
    ["a repeated record", `${HEAD}a CNAME b\nA CNAME b\n${APEX}`],
    ["escapes and raw bytes in names", `${HEAD}a\\.b TXT x\ncafé CNAME é\n"q r" TXT x\n\\$a\\065 TXT x\n`],
    ["text beyond ASCII", `${HEAD}a TXT "café" a\\"b\\\\c\n`],
    ["unknown types", `${HEAD}a TYPE65280 \\# 2 BEEF\nb TYPE1 \\# 4 c0000201\n`],
    ["CRLF, and no last newline", `${HEAD}a TXT x\nb TXT y`.replaceAll("\n", "\r\n")],
    ["a short $GENERATE modifier", `${HEAD}$GENERATE 1-3 n\${0,3} A 192.0.2.$\n`],
    [
      "$GENERATE steps and bases",
      `${HEAD}$GENERATE 10-35/10 a\${-1,3,x}.\${0,0,o} 60 IN TXT \${0,4,X}\${-20,4}\n`,
    ],
    ["$GENERATE nibbles", `${HEAD}$GENERATE 298-299 \${0,0,n}.\${0,4,n}x.\${0,7,n} IN 5 TXT \${0,2,N}\n`],
    [
      "$GENERATE with quoted data",
      `${HEAD}$GENERATE 1-2 a$ MX "10 m$"\n$GENERATE 1-1 b TXT "\\"a b\\" $$ \\$"\n`,
    ],
    ["an owner kept across $GENERATE", `${HEAD}a TXT x\n$GENERATE 1-2 g$ TXT $\n TXT y\n`],
    ["$INCLUDE with an origin", `${HEAD}a TXT x\n$INCLUDE lab.inc lab.example.test.\n TXT after\nb TXT x\n`],
    ["a file included twice", `${HEAD}a TXT x\n$INCLUDE "lab.inc" one\n$INCLUDE lab.inc\n`],
    ["a nested $INCLUDE", `${HEAD}a TXT x\n$INCLUDE parts/outer.inc\n`],
  ])("%s", (_, zone) => {
    const root = scratch({
      zone,
      "lab.inc": " TXT first\n$TTL 77\nhost A 192.0.2.9\n$ORIGIN deep\nx TXT x\n",
      "parts/outer.inc": "$INCLUDE lab.inc nested\n",
    });
    expect(linesOf(readIn(root).sets)).toEqual(bindLines(join(root, "zone")));
  });
});

describe("refuses what BIND refuses", () => {
  test.each([
    ["a CH TXT x", "4:3 UnsupportedClass"],
    ["a 5 IN", "4:5 IncompleteLine"],
    ["$TTL", "4:1 IncompleteLine"],
    ["$ORIGIN a b", "4:11 ExtraText"],
    ["$FOO a", "4:1 UnknownDirective"],
    ["a..b TXT x", "4:1 InvalidDomainName"],
    ["a SOA a b 1 2 3 4 5", "4:1 MisplacedSoa"],
    ["@ SOA a b 8 2 3 4 5", "2:1 TooManyRecords"],
    ["a TXT x\na CNAME b", "5:1 CnameConflict"],
    ["$GENERATE 2-1 a$ TXT x", "4:11 InvalidGenerate"],
    ["$GENERATE 1-2/0 a$ TXT x", "4:11 InvalidGenerate"],
    ["$GENERATE 1-2 a${0,1,z} TXT x", "4:15 InvalidGenerate"],
    ["$GENERATE 1-2 a$ MX 10 m$", "4:24 ExtraText"],
    ["$INCLUDE absent.inc", "4:10 IncludeNotFound"],
  ])("%s", (line, fault) => {
    const root = scratch({ zone: `${HEAD}${line}\n` });
    expect(faults(() => readIn(root))).toEqual([`zone:${fault}`]);
    expect(() => bindLines(join(root, "zone"))).toThrow("Command failed");
  });
});

test("reports every error at once, each at its place", () => {
  const zone = `${HEAD}a A 192.0.2.256\nb BOGUS x\nc TXT "open\n$INCLUDE part\n$GENERATE 250-300 d$ A 192.0.2.$\ne TXT ( x\n`;
  const places = faults(() => read(zone, { part: "\nok TXT x\nf 1x A 192.0.2.1\n" }));
  expect(places.map((fault) => fault.split(" ")[0])).toEqual([
    "zone:4:5",
    "zone:5:3",
    "zone:6:7",
    "part:3:3",
    "zone:8:24",
    "zone:9:7",
  ]);
});

test("lines under a bad owner are not blamed for it", () => {
  expect(faults(() => read(`${HEAD}a..b TXT x\n CNAME y\n`))).toEqual(["zone:4:1 InvalidDomainName"]);
});

test("a first record needs an owner, and a TTL unless the caller has a default", () => {
  expect(faults(() => read(" 5 TXT x\n"))).toEqual(["zone:1:2 MissingOwner"]);
  const root = scratch({ zone: "a TXT x\nb TXT x\n" });
  expect(faults(() => readIn(root))).toEqual(["zone:1:1 MissingTtl"]);
  expect(readIn(root, { defaultTtl: 42 }).sets.at(parseName("b", ZONE))[0].ttl).toBe(42);
});

test("records outside the zone are refused or kept, never dropped", () => {
  const root = scratch({ zone: `${HEAD}ns.other.test. A 192.0.2.1\n` });
  expect(faults(() => readIn(root))).toEqual(["zone:4:1 OutsideZone"]);
  expect(linesOf(readIn(root, { keepOutside: true }).outside)).toEqual(["ns.other.test. 300 A 192.0.2.1"]);
});

test("knows where each set starts, and what a rewrite would lose", () => {
  const file = read(`${HEAD}a TXT ";"\n$INCLUDE part\n$GENERATE 1-1 g TXT x ; why\n`, {
    part: "\nb TXT x\n",
  });
  const at = (name, line) => ({ file: expect.stringMatching(`${name}$`), line });
  expect(file.placeOf({ name: "b.example.test.", type: "TXT" })).toMatchObject(at("part", 2));
  expect(file.placeOf({ name: "g.example.test.", type: "TXT" })).toMatchObject(at("zone", 6));
  expect(Object.fromEntries(file.losses.map(({ kind, place }) => [kind, place]))).toMatchObject({
    $INCLUDE: at("zone", 5),
    $GENERATE: at("zone", 6),
    comment: at("zone", 6),
  });
  expect(read(`${HEAD}a TXT ";" \\;\n`).losses).toEqual([]);
});

describe("$INCLUDE", () => {
  test.each(["../private", "../absent", "link", "up/private", "ABSOLUTE"])(
    "cannot leave the root by %s",
    (path) => {
      const top = scratch({ private: "a TXT x\n" });
      const written = path.replace("ABSOLUTE", join(top, "private"));
      const root = scratch({ zone: `${HEAD}$INCLUDE ${written.replace("..", `../${basename(top)}`)}\n` });
      symlinkSync(join(top, "private"), join(root, "link"));
      symlinkSync(top, join(root, "up"));
      expect(faults(() => readIn(root))).toEqual(["zone:4:10 IncludeOutsideRoot"]);
    },
  );

  test("finds a cycle through a link", () => {
    const root = scratch({ zone: `${HEAD}$INCLUDE part\n`, part: "$INCLUDE link\n" });
    symlinkSync("zone", join(root, "link"));
    expect(faults(() => readIn(root))).toEqual(["part:1:10 IncludeCycle"]);
  });

  test("finds a file beside the one that names it, unless two would fit", () => {
    const files = { "parts/outer": "$INCLUDE inner\n", "parts/inner": "a TXT x\n" };
    const zone = `${HEAD}$INCLUDE parts/outer\n`;
    expect(linesOf(read(zone, files).sets)).toContain('a.example.test. 300 TXT "x"');
    expect(faults(() => read(zone, { ...files, inner: "" }))).toEqual(["outer:1:10 AmbiguousInclude"]);
  });
});

describe("limits", () => {
  const chain = (length, times) =>
    Object.fromEntries(
      Array.from({ length }, (_, n) => [n, `$INCLUDE ${n + 1}\n`.repeat(times)]).concat([[length, ""]]),
    );

  test("a huge $GENERATE is refused before it runs", () => {
    expect(faults(() => read(`${HEAD}$GENERATE 0-2000000000 a$ TXT x\n`))).toEqual([
      "zone:4:11 MasterFileTooLarge",
    ]);
  });

  test("includes cannot nest or multiply without end", () => {
    expect(() => read("$INCLUDE 0\n", chain(MAX_INCLUDE_DEPTH + 1, 1))).toThrow("nested more than");
    expect(() => read("$INCLUDE 0\n", chain(3, 100))).toThrow("included files");
  });

  test("reading stops in a file that is all errors", () => {
    const problems = problemsFrom(() => read("no zone here\n".repeat(MAX_MASTER_FILE_PROBLEMS * 2)));
    expect(problems).toHaveLength(MAX_MASTER_FILE_PROBLEMS + 1);
  });
});

describe("the writer", () => {
  const textOf = (sets) => [...masterFileLines(sets, ZONE)].join("");

  test("sorts and aligns", () => {
    const { sets } = read(`$TTL 60\nb TXT x\nz.a A 192.0.2.1\na AAAA ::1\na A 192.0.2.1\n@ MX 1 a\n${APEX}`);
    expect(textOf(sets)).toBe(`$ORIGIN example.test.
@                   300 IN SOA   ns.other.test. hostmaster.example.test. 7 2 3 4 5
@                   300 IN NS    ns.other.test.
@                    60 IN MX    1 a.example.test.
a                    60 IN A     192.0.2.1
a                    60 IN AAAA  ::1
z.a                  60 IN A     192.0.2.1
b                    60 IN TXT   "x"
`);
  });

  test("any bytes in names and text come back the same, here and in BIND", () => {
    const { sets } = read(APEX);
    const bytes = (maxLength) => fc.uint8Array({ minLength: 1, maxLength, size: "max" }).map(Buffer.from);
    const samples = fc.sample(fc.tuple(bytes(3), bytes(300)), { seed: 1, numRuns: 500 });
    for (const [label, text] of samples) {
      const name = nameFromLabels([label.toString("latin1"), "example", "test"]);
      sets.put({ name, type: "TXT", ttl: 0, rdata: [txtFromBytes(text)] });
    }
    const root = scratch({ zone: textOf(sets) });
    expect(linesOf(readIn(root).sets)).toEqual(linesOf(sets));
    expect(bindLines(join(root, "zone"))).toEqual(linesOf(sets));
  });
});
