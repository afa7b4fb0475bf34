import { join } from "node:path";
import { resolveKey } from "../../provider/backends/rfc2136/credentials";
import { cli } from "../support/cli";
import { scratch } from "../support/scratch";
import { errorsOf, withRecords } from "./fixtures";

const PROJECT = {
  "dnsform.yaml": `# Zones of the café
zones:
  example.test:
    manage: all
    recordsFrom: [more.yaml, old.zone]
    records:
      www:
        A: 192.0.2.1
        TXT: >-
          folded
          café
`,
  "more.yaml": "mail:\n  MX: 10 www\n",
  "old.zone": `; Kept by hand
$TTL 1h
old 5m IN TXT ( "a b" ; first
    "café" )
    AAAA 2001:db8::1
$INCLUDE part.inc
`,
  "part.inc": "part CNAME www\n",
  "zones/example.test.zone": `$TTL 300
@ SOA ns.other.test. hostmaster 7 2 3 4 5
  NS ns.other.test.
www A 192.0.2.9
gone TXT "café"
`,
};

const crlf = (text) => text.replaceAll("\n", "\r\n");
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
const WAYS = Object.entries({
  "with a byte order mark": (text) => `\ufeff${text}`,
  "in UTF-16 LE, with CRLF": (text) => utf16(crlf(text)),
  "in UTF-16 BE": (text) => utf16(text).swap16(),
  "with CRLF": crlf,
  "with CRLF, converted twice": (text) => crlf(crlf(text)),
  "with CR": (text) => text.replaceAll("\n", "\r"),
  "with mixed line ends": (text) => text.replace("\n", "\r\n"),
  "without a final newline": (text) => text.trimEnd(),
  "with blank lines around": (text) => `\n \n${text}\n\t\n\n`,
  "with trailing spaces": (text) => text.replace(/(?<!folded| {2}café)\n/g, " \t\n"),
  "with tabs between fields": (text) => text.replace(/(?<=:|IN|TTL|SOA|CNAME) /g, "\t"),
  "with Ctrl-Z at the end": (text) => `${crlf(text)}\x1a`,
  "with Ctrl-Z on the last line": (text) => `${text.trimEnd()}\x1a\x1a\r\n`,
  "joined to another file with a mark": (text) => `\ufeff\n\ufeff${text}`,
});

async function planOf(save) {
  const folder = scratch(
    Object.fromEntries(Object.entries(PROJECT).map(([name, text]) => [name, save(text)])),
  );
  const { stdout, stderr } = await cli(["plan", "-f", join(folder, "dnsform.yaml")]);
  return (stdout + stderr).replaceAll(folder, "");
}

let plain;
beforeAll(async () => (plain = await planOf((text) => text)));

test("the plan draws on every file", () => {
  for (const part of ["folded caf", "mail", "2001:db8::1", "part", "gone", "192.0.2.9"])
    expect(plain).toContain(part);
});

test.each(WAYS)("files saved %s give the same plan", async (_, save) => {
  expect(await planOf(save)).toBe(plain);
});

test.each(WAYS)("key and secret files saved %s are read", (_, save) => {
  const secret = "c2VjcmV0c2VjcmV0c2VjcmV0";
  const folder = scratch({
    key: save(`# made by tsig-keygen\nkey "deploy" {\n\talgorithm hmac-sha256;\n\tsecret "${secret}";\n};\n`),
    secret: save(`${secret}\n`),
  });
  const expected = resolveKey({ name: "deploy", secret }, folder);
  expect(resolveKey({ file: "key" }, folder)).toEqual(expected);
  expect(resolveKey({ name: "deploy", secret: { file: "secret" } }, folder)).toEqual(expected);
});

test.each([
  ['// note\n{ "zones": {} }', /comment on line 1/],
  ['{ "zones": { "example.test": { "records": {\n // note\n "a": { "TXT": "x" } } } } }', /^m.yaml:[23]:/],
  [withRecords("\u00a0\u00a0a: { TXT: x }"), /^m.yaml:4:/],
  [withRecords("\u201c@\u201d: { TXT: x }"), /^m.yaml:4:/],
])("%j is not misread", (text, message) => {
  expect(errorsOf(text)).toEqual([expect.stringMatching(message)]);
});

test.each([
  ["a code page", Buffer.from(withRecords("a: { TXT: café }"), "latin1"), /:4:20: .*not valid UTF-8/],
  ["UTF-16 without its mark", Buffer.from(withRecords("a: { TXT: x }"), "utf16le"), /save the file as UTF-8/],
])("a manifest in %s is refused, not guessed at", (_, bytes, message) => {
  expect(errorsOf({ "m.yaml": bytes })).toEqual([expect.stringMatching(message)]);
});
