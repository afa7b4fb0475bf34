import fc from "fast-check";
import { parseName } from "../../provider/dns/name";
import { txtStrings } from "../../provider/dns/types/txt";
import { NO_DECLARATIONS } from "../../provider/model/declarations";
import { satisfies } from "../../provider/model/equivalence";
import { ignoreMatcher } from "../../provider/model/ignore";
import { declareSet, parseOwnerName, spellName, spellValues } from "../../provider/model/spelling";
import { lintDeclarations } from "../../provider/model/lint";
import { validateDeclarations } from "../../provider/planner/validate";
import { problemsFrom, records, set, ZONE } from "../support/declare";

const txt = (value) => declareSet(ZONE, { name: "t", type: "txt", ttl: 300, values: [value] });
const strings = (value) => txtStrings(txt(value).rdata[0]).map(String);

describe("owner names", () => {
  test.each([
    ["@", "example.test."],
    ["WWW", "www.example.test."],
    ["www.Example.Test", "www.example.test."],
    ["www.example.test.", "www.example.test."],
    ["example.test", "example.test."],
    ["myexample.test", "myexample.test.example.test."],
    ["café", "xn--caf-dma.example.test."],
    ["*.app", "*.app.example.test."],
  ])("%s is %s", (text, name) => expect(parseOwnerName(text, ZONE)).toBe(name));

  test("an international zone is never appended twice", () => {
    const zone = parseName("café.example.test");
    for (const text of ["www", "www.café.example.test", "www.xn--caf-dma.example.test"]) {
      expect(parseOwnerName(text, zone)).toBe("www.xn--caf-dma.example.test.");
    }
  });

  test("an absolute name outside the zone is refused", () => {
    expect(problemsFrom(() => parseOwnerName("www.other.test.", ZONE))).toMatchObject([
      { code: "NameOutsideZone" },
    ]);
  });
});

describe("in a reverse zone", () => {
  const V4 = "2.0.192.in-addr.arpa.";
  const V6 = "8.b.d.0.1.0.0.2.ip6.arpa.";

  test.each([
    [V4, "192.0.2.10", `10.${V4}`],
    [`64/26.${V4}`, "192.0.2.70", `70.64/26.${V4}`],
    [V6, "2001:DB8::1", `1.${"0.".repeat(23)}${V6}`],
    [V6, "1.0.0.0", `1.0.0.0.${V6}`],
    ["in-addr.arpa.", "10.2.0.192", `10.${V4}`],
    ["192.in-addr.arpa.", "70.64.2.0", `70.64.${V4}`],
    [ZONE, "192.0.2.10", `192.0.2.10.${ZONE}`],
  ])("of %s, %s is %s", (zone, text, name) => expect(parseOwnerName(text, zone)).toBe(name));

  test("a name that looks like an address is spelled in full", () => {
    expect(spellName(`192.0.2.10.${V4}`, V4)).toBe(`192.0.2.10.${V4}`);
  });

  test.each([
    ["70 CNAME 70.64/26", `70.64/26.${V4}`],
    ["70 CNAME 70.64-127", `70.64-127.${V4}`],
    ["70 CNAME 70.64/26.", "70.64/26."],
    ["70 CNAME 70.rev.example.net", "70.rev.example.net."],
  ])("%s means %s", (line, value) => expect(spellValues(set(line, V4))).toEqual([value]));

  test.each([
    ["11 PTR mail", ["StrangeTarget"]],
    ["11 PTR 192.0.2.11", ["StrangeTarget"]],
    ["192.0.3.10 PTR mail.example.test", ["AddressOutsideZone"]],
    ["192.0.2.10 PTR mail.example.test", []],
    ["0-24 PTR 0-25", []],
  ])("%s draws %j", (line, codes) => {
    const warnings = lintDeclarations({ ...NO_DECLARATIONS, records: [records([line], { name: V4 })] });
    expect(warnings.map(({ code }) => code)).toEqual(codes);
  });
});

describe("values", () => {
  test.each([
    ["a CNAME web", "web.example.test."],
    ["a CNAME @", "example.test."],
    ["a CNAME cdn.example.net", "cdn.example.net."],
    ["a CNAME Web.Example.Test.", "web.example.test."],
    ["a MX 0 .", "0 ."],
    ["@ SOA ns dns.admin@example.net 1 2 3 4 5", "ns.example.test. dns\\.admin.example.net. 1 2 3 4 5"],
    ["a RP dns\\.admin@example.net. .", "dns\\.admin.example.net. ."],
    ["a RP a\\@b.example.net @", "a\\@b.example.net. example.test."],
    ["a AAAA 2001:0DB8:0:0:0:0:0:0A", "2001:db8::a"],
  ])("%s means %s", (line, value) => expect(spellValues(set(line))).toEqual([value]));

  test("TXT is the text as typed, split at 255 bytes", () => {
    expect(strings("v=DMARC1; p=reject")).toEqual(["v=DMARC1; p=reject"]);
    expect(strings('a"b\\c')).toEqual(['a"b\\c']);
    expect(strings("k".repeat(300)).map(({ length }) => length)).toEqual([255, 45]);
    expect(strings('"a=1" "b=2"')).toEqual(["a=1", "b=2"]);
  });

  test("a server's split is no change, unless the user fixed another", () => {
    expect(satisfies(txt('"ab" "c"'), txt("abc"))).toBe(true);
    expect(satisfies(txt('"ab" "c"'), txt('"a" "bc"'))).toBe(false);
    expect(satisfies(txt("ABC"), txt("abc"))).toBe(false);
  });

  test("any text is spelled back to the same bytes", () => {
    const texts = fc.oneof(
      fc.string({ unit: "binary", maxLength: 200 }),
      fc.constantFrom('"\\"a\\""', '"" ""'),
    );
    const roundTrips = (text) => expect(txt(spellValues(txt(text))[0]).rdata).toEqual(txt(text).rdata);
    fc.assert(fc.property(texts, roundTrips), { seed: 1 });
  });

  test("every fault is reported with its property", () => {
    const input = { name: "a..b", type: "A", ttl: -1, values: ["192.0.2.1", "999.1.1"] };
    const places = problemsFrom(() => declareSet(ZONE, input)).map(({ place }) => place.property);
    expect(places).toEqual(["name", "ttl", "values[1]"]);
    expect(problemsFrom(() => set("a CNAME b | c"))).toMatchObject([{ code: "InvalidValueCount" }]);
  });
});

describe("offline checks", () => {
  const declare = (lines, options) => ({ ...NO_DECLARATIONS, records: [records(lines, options)] });

  test.each([
    ["CnameAtZoneApexError", ["@ CNAME web.example.net."]],
    ["CnameIsNotUniqueError", ["www CNAME web", "www TXT hello"]],
    ["AmbiguousTarget", ["www CNAME web.eu", "web.eu A 192.0.2.1"]],
    ["MisplacedRecord", ["sub SOA ns1 hostmaster 1 2 3 4 5"]],
    ["DeclaredAndIgnored", ["_acme-challenge TXT token"]],
  ])("%s", (code, lines) => {
    expect(validateDeclarations(declare(lines, { ignore: [{ name: "_acme*" }] }), () => false)).toMatchObject(
      [{ code }],
    );
  });

  test("an en dash in an SPF policy is kept, with a warning", () => {
    expect(lintDeclarations(declare(["@ TXT v=spf1 –all", "a TXT café"]))).toMatchObject([
      { code: "NonAsciiSpf" },
    ]);
  });

  test.each([
    ["a CNAME 192.0.2.1", "StrangeTarget"],
    ["a CNAME https://example.net/", "StrangeTarget"],
    ["a CNAME a", "StrangeTarget"],
    ['a TXT ( "v=DKIM1; k=rsa; " "p=QUJD" ) ; key', "ZoneFileSyntaxInText"],
    ["_dmarc TXT v=DMARC1\\; p=reject", "ZoneFileSyntaxInText"],
    ["@ SOA ns dns.admin\\@example.net 1 2 3 4 5", "StrangeContact"],
    ["a_b A 192.0.2.1", "NotAHostName"],
  ])("%s draws a warning", (line, code) =>
    expect(lintDeclarations(declare([line]))).toMatchObject([{ code }]),
  );

  test("ignore rules match whole names, in any case, and only their types", () => {
    const ignores = ignoreMatcher(ZONE, [{ name: "_ACME-challenge*", types: ["txt"] }, { name: "*.k8s" }]);
    const lines = [
      "_acme-challenge.www TXT a",
      "a.b.k8s A 192.0.2.1",
      "_acme-challenge CNAME a",
      "k8s TXT a",
    ];
    expect(lines.map((line) => ignores(set(line)))).toEqual([true, true, false, false]);
  });
});
