import { generateKeyPairSync } from "node:crypto";
import { NO_DECLARATIONS } from "../../provider/model/declarations";
import { lintDeclarations } from "../../provider/model/lint";
import { project } from "../cli/project";
import { records } from "../support/declare";

const lint = (...zones) => lintDeclarations({ ...NO_DECLARATIONS, records: zones });
const said = (...zones) => lint(...zones).map(({ code, message }) => `${code}: ${message}`);
const { publicKey } = generateKeyPairSync("rsa", { modulusLength: 1024 });
const RSA = publicKey.export({ type: "spki", format: "der" }).toString("base64");
const BARE_RSA = publicKey.export({ type: "pkcs1", format: "der" }).toString("base64");
const ED25519 = Buffer.alloc(32, 7).toString("base64");
const includes = (count) => Array.from({ length: count }, (_, n) => `include:s${n}.example.net`).join(" ");

test.each([
  "@ TXT v=spf1",
  "@ TXT V=SPF1 A MX/24 a:mail.example.net./24//64 mx//64 ?ptr  ~ALL ",
  "@ TXT v=spf1 ip4:192.0.2.1 ip4:0.0.0.0/0 ip6:2001:db8::/32 ip6:::ffff:192.0.2.1 -all",
  "@ TXT v=spf1 include:%{ir}.%{v}.%{d}.spf.example.net exists:%{l1r+-}._spf.%{d} exp=why.%{d2} ra=abuse -all",
  "@ TXT v=spf1 redirect=_spf.example.xn--p1ai",
  '@ TXT "v=spf1 inclu" "de:_spf.example.net -all"',
  "@ TXT v=spf1 -all | spf2.0/pra ?all | v=spf10 | site-verification=a; p=b",
  `@ TXT v=spf1 ${includes(10)} ip4:192.0.2.1 exp=why.example.net redirect=example.net -all a mx`,
  "_dmarc TXT v=DMARC1;p=Reject;sp=none;np=reject;adkim=s;aspf=r;pct=100;fo=0:1:d:s;rf=afrf;ri=3600;t=y;",
  "_dmarc TXT v=DMARC1; p=none; rua=mailto:a+b@example.net!10m, mailto:c@example.net | proof=1",
  "_dmarc TXT v=DMARC1; rua=mailto:a@example.net",
  "example.net._report._dmarc TXT v=DMARC1",
  "*._report._dmarc TXT v=DMARC1;",
  "target-of-cnames TXT v=DMARC1;",
  `s._domainkey TXT v=DKIM1; n="a note"; p=${BARE_RSA}`,
  "s._domainkey TXT v=DKIM1; k=future; p=MIIBIjAN",
  "s._domainkey TXT proof=Zm9vYmFyYmF6cXV4YWJj/k=",
  `s._domainkey TXT v=DKIM1; h=sha256; k=rsa; t=y:s; s=email; n=a note; p=${RSA.slice(0, 99)} ${RSA.slice(99)};`,
  `s._domainkey TXT k=rsa;p=${RSA}`,
  `s._domainkey TXT v=DKIM1; k=ed25519; p=${ED25519}`,
  "*._domainkey TXT v=DKIM1; p=",
  "_domainkey TXT v=DKIM1; t=y; o=~;",
  "_adsp._domainkey TXT dkim=all",
])("%s draws no warning", (line) => expect(said(records([line]))).toEqual([]));

test.each([
  ["@ TXT v=spf1include:example.net", /InvalidSpf.*and a space/],
  ["@ TXT v=spf1 mx -all\n", /InvalidSpf.*line break/],
  ["@ TXT v=spf1 ipv4:192.0.2.1", /InvalidSpf.*no mechanism/],
  ["@ TXT v=spf1 192.0.2.1", /InvalidSpf.*no mechanism/],
  ["@ SPF v=spf1 ip4:192.0.2.0/33", /InvalidSpf.*not like ip4/],
  ["@ TXT v=spf1 ip6:192.0.2.1", /InvalidSpf.*not like ip6/],
  ["@ TXT v=spf1 a:192.0.2.1", /InvalidSpf.*not like a/],
  ["@ TXT v=spf1 mx/33", /InvalidSpf.*not like mx/],
  ["@ TXT v=spf1 include: example.net", /InvalidSpf.*not like include/],
  ["@ TXT v=spf1 include=example.net", /InvalidSpf.*not like include/],
  ["@ TXT v=spf1 exists:%{x}.example.net", /InvalidSpf.*not like exists/],
  ["@ TXT v=spf1 redirect=a.test redirect=b.test", /InvalidSpf.*twice/],
  ["@ TXT v=spf1 mx v=spf1 -all", /InvalidSpf.*second version/],
  ["@ TXT v=spf1 -all | v=spf1 mx", /SeveralSpfRecords/],
  [`@ TXT v=spf1 ${includes(11)} -all`, /TooManySpfLookups.*at least 11/],
  ["@ TXT v=spf1 include:example.test -all", /TooManySpfLookups.*loop/],
  ["_dmarc TXT v=DMARC1 p=reject", /InvalidDmarc.*does not begin/],
  ["_dmarc TXT p=reject; v=DMARC1", /InvalidDmarc.*does not begin/],
  ["_dmarc TXT v=dmarc1; p=reject", /InvalidDmarc.*does not begin/],
  ["_dmarc TXT v=DMARC1; sp=reject", /InvalidDmarc.*no p tag/],
  ["_dmarc TXT v=DMARC1; p=block", /InvalidDmarc.*none, quarantine or reject/],
  ["_dmarc TXT v=DMARC1; p=none; p=reject", /InvalidDmarc.*twice/],
  ["_dmarc TXT v=DMARC1; p=none; pct=101", /InvalidDmarc.*0 to 100/],
  ["_dmarc TXT v=DMARC1; p=none; rua=a@example.net", /InvalidDmarc.*mailto/],
  ["_dmarc TXT v=DMARC1; p=none; mailto:a@example.net", /InvalidDmarc.*TAG=VALUE/],
  ["_dmarc TXT v=DMARC1; p=none | v=DMARC1; p=reject", /SeveralDmarcRecords/],
  [`s._domainkey TXT k=rsa; v=DKIM1; p=${RSA}`, /InvalidDkim.*does not begin/],
  ["s._domainkey TXT v=DKIM1; k=rsa", /InvalidDkim.*no p tag/],
  ["s._domainkey TXT v=DKIM1; p=QUJD...", /InvalidDkim.*not base64/],
  ...['""', '" "', '\\"\\"'].map((cut) => [
    `s._domainkey TXT v=DKIM1; p=${RSA.slice(0, 99)}${cut}${RSA.slice(99)}`,
    /InvalidDkim.*published with quotes/,
  ]),
  [`s._domainkey TXT v=DKIM1;""p=${RSA}`, /InvalidDkim.*published with quotes/],
  [`s._domainkey TXT v=DKIM1; p=${RSA.slice(1)}`, /InvalidDkim.*no RSA key/],
  [`s._domainkey TXT v=DKIM1; p=${ED25519}`, /InvalidDkim.*lacks k=ed25519/],
  [`s._domainkey TXT k=rsa | p=${RSA}`, /InvalidDkim.*no p tag/],
  ["@ TXT v=spf1 -all | v=spf1mx", /InvalidSpf/],
  ["_dmarc TXT v=DMARC1; p=none | p=reject", /InvalidDmarc/],
  ["_dmarc TXT v=DMARC1;", /InvalidDmarc.*no p tag/],
  [`s._domainkey TXT v=DKIM1; p=${RSA.slice(0, -8)}`, /InvalidDkim.*cut short/],
  [`s._domainkey TXT v=DKIM1; k=ed25519; p=${RSA}`, /InvalidDkim.*Ed25519/],
  [`s._domainkey TXT v=DKIM1; p=${RSA} | v=DKIM1; p=`, /SeveralDkimRecords/],
])("%s draws %s", (line, warning) => {
  expect(said(records([line]))).toEqual([expect.stringMatching(warning)]);
});

describe("SPF lookups", () => {
  const asker = records(["@ TXT v=spf1 mx include:spf.other.test -all"]);
  const other = (count, backend = "dns") =>
    records(["spf CNAME a", "a TXT v=spf1 redirect=b.other.test", `b TXT v=spf1 ${includes(count)}`], {
      name: "other.test.",
      backend,
    });

  test("are counted across zones, through CNAMEs and redirects", () => {
    expect(said(asker, other(7))).toEqual([]);
    expect(said(asker, other(8, "far"))).toEqual([
      expect.stringMatching(/of example.test. needs at least 11/),
    ]);
  });

  test("stay in the asker's view of a zone that two backends have", () => {
    expect(said(asker, other(8, "inside"), other(7))).toEqual([]);
  });

  test("are not counted to the end where policies multiply", () => {
    const line = (n) => `p${n} TXT v=spf1 ${`include:p${n + 1}.example.test `.repeat(5)}`;
    const [first] = said(records(Array.from({ length: 40 }, (_, n) => line(n))));
    expect(first).toMatch(/at least 100 /);
  });
});

test("a plan warns of an SPF policy that joins another owner's in a shared set", async () => {
  const manifest = (owner, values) => ({
    owner,
    zones: { "example.test": { records: { "@": { TXT: { values, exclusive: false } } } } },
  });
  const dns = project(manifest("first", "v=spf1 mx -all"));
  await dns.apply();
  dns.declare(manifest("second", "v=spf1 a -all"));
  expect((await dns.run("plan")).stderr).toContain("has 2 SPF policies");
});
