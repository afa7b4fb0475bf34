import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { describeProblem, problemsOf } from "../../provider/base/problems";
import { readMasterFile } from "../../provider/dns/master-file/reader";
import { parseName } from "../../provider/dns/name";
import { withBatchFile } from "../../provider/project/batch-file";
import { loadManifest } from "../../provider/project/load";
import { readOctodns } from "../../provider/project/import/octodns/zone-file";
import { EVERY_TYPE } from "../support/every-type";
import { scratch } from "../support/scratch";
import { APEX } from "../support/zone-files";

const ZONE = parseName("example.test");
const folder = scratch({ part: "p TXT x\n" });
const path = join(folder, "file");

const MASTER_FILE = `$TTL 1h\n${APEX}$ORIGIN sub\n$INCLUDE part in\n$GENERATE 1-3/2 g\${0,3,x} A 192.0.2.$
w [AGE:1] 5 IN TXT ( "a" ; b\n c )\n@ WINS LOCAL L2 C900 ( 192.0.2.1 )\n  WINSR L2 C900 ( a. )
${EVERY_TYPE.map(({ type, values }, index) => `t${index} ${type} ${values[0]}\n`).join("")}`;
const MANIFEST = `x-a: &a { A: 192.0.2.1 }
backends:
  bind: { type: rfc2136, server: "127.0.0.1:53", key: { name: k, secret: { env: K } } }
groups: { web: { admins: [ci] } }
policy: { minTtl: 5, protectedNames: ["a.*"] }
zones:
  example.test:
    ttl: 1h
    ignore: [{ name: "_a*", types: [TXT] }]
    acl:
      - { group: web, accessLevel: Write, recordMask: "w.*" }
    recordsFrom: part
    records:
      "@": { MX: 10 www }
      www:
        <<: *a
        TXT: { ttl: 60, values: [a, '"b" "c"'] }
`;
const BATCH =
  "changes:\n  - { changeType: Add, inputName: a.example.test, type: A, ttl: 5, value: 192.0.2.1 }\n";
const OCTODNS =
  "'':\n  - type: MX\n    values:\n      - { preference: 1, exchange: a.test. }\nw: { type: TXT, value: x }\n";

const pieces = fc.constantFrom(
  ..."\n\r\t \"'\\()[]{}:;,.$@*&!#%|>?-~09é\0\x1a\ufeff",
  ...["null", "<<: ", "*a", "__proto__", "constructor", "---\n", "99999999999", "\\#", "!!map ", "- "],
);
const edit = fc.tuple(fc.noBias(fc.nat()), fc.nat(8), fc.array(pieces, { maxLength: 2 }));
const mutate = (text, [at, cut, added]) =>
  text.slice(0, at % (text.length + 1)) + added.join("") + text.slice((at % (text.length + 1)) + cut);

test.each([
  ["master file", MASTER_FILE, () => readMasterFile(path, ZONE, { root: folder })],
  ["manifest", MANIFEST, () => loadManifest(path)],
  ["batch", BATCH, () => withBatchFile(path, async () => {})],
  ["octoDNS file", OCTODNS, () => readOctodns(path, ZONE, { root: dirname(path) })],
])("a mutated %s is read, or refused with a place", async (_, sample, read) => {
  writeFileSync(path, sample);
  await read();
  let refused = 0;
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
    writeFileSync(path, edits.reduce(mutate, sample));
    try {
      await read();
    } catch (error) {
      refused++;
      const lines = problemsOf(error).map(describeProblem);
      expect(lines).not.toEqual([]);
      expect(lines.filter((line) => !line.startsWith(folder))).toEqual([]);
    }
  });
  await fc.assert(property, { seed: 6, numRuns: 600 });
  expect(refused).toBeGreaterThan(100);
});
