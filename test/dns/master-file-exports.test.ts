import { join } from "node:path";
import { readMasterFile } from "../../provider/dns/master-file/reader";
import { parseName } from "../../provider/dns/name";
import { startBind } from "../support/bind";
import { scratch } from "../support/scratch";
import { APEX, bindLines, linesOf, problemsFrom } from "../support/zone-files";

function read(zone) {
  const root = scratch({ zone });
  return readMasterFile(join(root, "zone"), parseName("example.test"), { root });
}
const judge = (zone) => bindLines(join(scratch({ zone }), "zone"));

const SOA = "example.test.\t\t300\tIN\tSOA\tns.other.test. hostmaster.example.test. 7 2 3 4 5\n";
const TSIG = "deploy.\t\t\t0\tANY\tTSIG\thmac-sha256. 1700000000 300 4 AQIDBA== 4660 NOERROR 0 \n";
const DIG = `\n; <<>> DiG 9.18 <<>> @127.0.0.1 example.test AXFR\n;; global options: +cmd
${SOA}example.test.\t\t300\tIN\tNS\tns.other.test.\n${TSIG}www.example.test.\t60\tIN\tA\t192.0.2.1\n`;
const DIG_END = `${SOA}${TSIG};; XFR size: 4 records (messages 2, bytes 300)\n`;

const WINDOWS = `;
;  Database file example.test.dns for Default zone scope in zone example.test.
;      Zone version:  12
;

@                       IN  SOA dc.other.test. hostmaster. (
                        \t\t12           ; serial number
                        \t\t900 600 86400
                        \t\t3600       ) ; default TTL
@                       NS\tdc.other.test.
@                       [AGE:3700000]\t600\tA\t192.0.2.1
pc                      [AGE:3700001]\t1200\tA\t192.0.2.2
                        [AGE:3700001]\tAAAA\t2001:db8::2
note                    TXT\t( "a; b" )
`;

test("dig's output of a signed transfer", () => {
  expect(linesOf(read(DIG + DIG_END).sets)).toEqual(judge((DIG + DIG_END).replaceAll(TSIG, "")));
});

test("what dig saves from a real server", async () => {
  const bind = await startBind({ zones: { "example.test": 'www 60 A 192.0.2.1\nt 0 TXT "a;b"\n' } });
  try {
    const saved = await bind.digRaw("example.test", "AXFR");
    expect(saved).toContain("TSIG");
    for (const text of [saved, await bind.digRaw("+multiline", "example.test", "AXFR")]) {
      const lines = linesOf(read(text).sets).filter((line) => !line.includes(" SOA "));
      expect(lines).toEqual(await bind.axfr("example.test"));
    }
    const refused = await bind.digRaw("absent.test", "AXFR");
    expect(() => read(refused)).toThrow("the transfer failed");
  } finally {
    await bind.stop();
  }
});

test("a transfer that dig retried is whole", () => {
  expect(read(`;; communications error to 127.0.0.1#53: timed out\n${DIG}${DIG_END}`).sets.size).toBe(3);
});

test("an export of Windows DNS", () => {
  const { sets, losses } = read(WINDOWS.replaceAll("\n", "\r\n"));
  expect(linesOf(sets)).toEqual(judge(WINDOWS.replace(/\[AGE:\d+\]/g, "")));
  expect(losses.map(({ kind }) => kind)).toContain("[AGE]");
});

test("WINS settings become the private types that Windows gives them", () => {
  const zone = "@ 0 WINS LOCAL L2 C900 ( 192.0.2.1\n 192.0.2.2 )\n@ 0 WINSR SCOPE L1 C2 (a. )\n";
  expect(linesOf(read(zone).sets)).toEqual([
    "example.test. 0 TYPE65281 \\# 24 00010000000000020000038400000002C0000201C0000202",
    "example.test. 0 TYPE65282 \\# 15 800000000000000100000002016100",
  ]);
});

test("a comment may be in any code page, and an APL may be empty", () => {
  const zone = Buffer.from(`${APEX}; café\na 5 APL\nb 5 TXT x ; Müller\n`, "latin1");
  expect(linesOf(read(zone).sets)).toEqual(judge(zone).map((line) => line.replace(/APL $/, "APL \\# 0")));
});

test.each([
  ["a refused transfer", "; <<>> DiG <<>>\n; Transfer failed.\n", 2, "IncompleteTransfer"],
  [
    "a broken transfer",
    `${DIG};; communications error to 127.0.0.1#53: end of file\n`,
    8,
    "IncompleteTransfer",
  ],
  ["an empty file", " \n", undefined, "EmptyFile"],
  ["an escape that may be octal", `${WINDOWS}a\\040b TXT x\n`, 15, "AmbiguousEscape"],
  ["data in a code page", Buffer.from(`${APEX}a TXT "café"\n`, "latin1"), 3, "InvalidEncoding"],
  ["a no-break space", `${APEX}www\u00a0IN A 192.0.2.1\n`, 3, "InvalidSyntax"],
  ["curly quotes", `${APEX}a TXT \u201cv=spf1 -all\u201d\n`, 3, "InvalidSyntax"],
  ["a Markdown fence", `${APEX}\`\`\`\n`, 3, "InvalidSyntax"],
  ["WINS without its timeouts", `${APEX}@ WINS 192.0.2.1\n`, 3, "InvalidRecordData"],
])("%s is refused", (_, zone, line, code) => {
  expect(problemsFrom(() => read(zone)).map(({ code, place }) => [place.line, code])).toEqual([[line, code]]);
});
