import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DISK } from "../../provider/base/file-tree";
import { UserError } from "../../provider/base/problems";
import { lintDeclarations } from "../../provider/model/lint";
import { spellName, spellValues } from "../../provider/model/spelling";
import { withBatchFile } from "../../provider/project/batch-file";
import { readRecordsFile } from "../../provider/project/import/formats/read-records-file";
import { loadManifest } from "../../provider/project/load";
import { readTable } from "../../provider/project/tables/read-table";
import { cli } from "../support/cli";
import { scratch } from "../support/scratch";

const ZONE = "example.test.";
const folder = mkdtempSync(join(tmpdir(), "dnsform-formats-"));
afterAll(() => rmSync(folder, { recursive: true }));

function save(content, name = "records") {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const linesOf = (sets) =>
  [...sets].flatMap((set) =>
    spellValues(set).map((value) => `${spellName(set.name, ZONE)} ${set.ttl} ${set.type} ${value}`),
  );

function read(content, name?) {
  const { sets, ignore, warnings, comments } = readRecordsFile(save(content, name), ZONE);
  return {
    records: linesOf(sets),
    ignore: ignore.map(({ name, types }) => `${name} ${types}`),
    warnings: warnings.map(({ code }) => code),
    comments: [...comments].flatMap(({ lines }) => lines),
  };
}

describe("dialects of zone files", () => {
  test("a plain file keeps the comments of its records, and text that a ; cuts is a warning", () => {
    expect(
      read("; far\n\n; Ann's\nwww 60 A 192.0.2.1 ; rack 4\n_dmarc 60 IN TXT v=DMARC1; p=reject\n"),
    ).toMatchObject({
      comments: ["Ann's", "rack 4", "p=reject"],
      warnings: ["TextCut"],
    });
  });

  test("words without quotes are a warning", () => {
    expect(read("@\t60\tTXT\tv=spf1 mx -all\n").warnings).toEqual(["TextCut"]);
  });

  test("headings in a comment make no table", () => {
    expect(read(";name\tttl\ttype\tdata\nwww\t60\tCNAME\ta.b\n").records).toEqual([
      "www 60 CNAME a.b.example.test.",
    ]);
  });

  test("GoDaddy", () => {
    expect(
      read("; SRV Record\n_sip._tls.@\t3600\t IN \tSRV\t100 1 443 sip.b.test.\n@ 600 IN A Parked\n"),
    ).toEqual({
      records: ["_sip._tls 3600 SRV 100 1 443 sip.b.test."],
      ignore: ["@ A"],
      warnings: ["NotImported"],
      comments: [],
    });
  });

  const CLOUDFLARE = ";;\n;; Domain:     example.test.\n;; Exported:   2024-01-01 00:00:00\n";

  test("Cloudflare", () => {
    const text = `${CLOUDFLARE};; SOA Record
example.test 3600 IN SOA a.ns.b.test. dns.b.test. 1 2 3 4 5
;; A Records
www.example.test. 1 IN A 192.0.2.1 ; cf_tags=cf-proxied:true
example.test. 1 IN CNAME app.b.test. ; cf_tags=cf-proxied:false
example.test. 1 IN MX 1 mail.b.test. ; ours
`;
    expect(read(text)).toEqual({
      records: [
        "@ 3600 SOA a.ns.b.test. dns.b.test. 1 2 3 4 5",
        "@ 300 MX 1 mail.b.test.",
        "www 300 A 192.0.2.1",
      ],
      ignore: ["@ A,AAAA,CNAME"],
      warnings: ["ProxyNotImported", "NotImported", "TtlChanged"],
      comments: ["cf_tags=cf-proxied:true", "ours"],
    });
    expect(() => readRecordsFile(save(text), "other.test.")).toThrow(
      "this is the zone example.test. (read as a Cloudflare export)",
    );
  });

  test("the TTL 1 is automatic only where the header or the line is Cloudflare's", () => {
    const own = "a 1 A 192.0.2.1\n";
    expect(read(`${own}t 1 TXT "see cf_tags=cf-x"\n`)).toMatchObject({
      records: ["a 1 A 192.0.2.1", "t 1 TXT see cf_tags=cf-x"],
      warnings: [],
    });
    expect(read(`${own}b 1 A 192.0.2.2 ; cf_tags=cf-proxied:false\n`)).toMatchObject({
      records: ["a 1 A 192.0.2.1", "b 300 A 192.0.2.2"],
      warnings: ["TtlAssumed", "TtlChanged"],
    });
  });

  test("Cloudflare in 2016", () => {
    const text = `${CLOUDFLARE}$ORIGIN .
@ 3600 IN SOA example.test. root.example.test. (
  1 2 3 4 5) ; minimum
example.test. 300 IN NS REPACE&ME$WITH^YOUR@NAMESERVER.
`;
    expect(read(text)).toMatchObject({
      records: ["@ 3600 SOA example.test. root.example.test. 1 2 3 4 5"],
      ignore: ["@ NS"],
    });
  });

  test("cli53", () => {
    const text = `@ 86400 AWS ALIAS A d1.b.test. Z2FD true
in 86400 AWS ALIAS A www $self false
www 60 IN A 192.0.2.1 ; AWS routing="FAILOVER" failover="PRIMARY" identifier="a"
www 60 IN A 192.0.2.2 ; AWS routing="FAILOVER" failover="SECONDARY" identifier="b"
`;
    expect(read(text)).toMatchObject({
      records: ["@ 60 A alias d1.b.test. Z2FD evaluate-health"],
      ignore: ["in A", "www A"],
      warnings: ["NotImported", "NotImported"],
    });
  });

  test("Windows", () => {
    const text =
      "@ 900 IN SOA ns host (\n 1 2 3 4\n 3600 ) ; default TTL \na 60 A 192.0.2.1\nb A 192.0.2.2\n";
    expect(read(text).records.slice(1)).toEqual(["a 60 A 192.0.2.1", "b 3600 A 192.0.2.2"]);
    expect(read(text).warnings).toEqual(["TtlChanged"]);
  });

  test("an include from above the zone's folder says where to run", () => {
    mkdirSync(join(folder, "zones"));
    save("www 60 A 192.0.2.1\n", "common");
    const path = save("$INCLUDE ../common\n", "zones/db");
    expect(() => readRecordsFile(path, ZONE)).toThrow("from a folder above both");
    expect(linesOf(readRecordsFile(path, ZONE, { root: folder }).sets)).toEqual(["www 60 A 192.0.2.1"]);
  });
});

describe("listings", () => {
  const ResourceRecordSets = [
    { Name: "\\052.example.test.", Type: "TXT", TTL: 5, ResourceRecords: [{ Value: '"caf\\303\\251"' }] },
    {
      Name: ZONE,
      Type: "A",
      AliasTarget: { DNSName: "d.b.test.", HostedZoneId: "Z1", EvaluateTargetHealth: false },
    },
    {
      Name: `w.${ZONE}`,
      Type: "A",
      TTL: 5,
      SetIdentifier: "a",
      Weight: 1,
      ResourceRecords: [{ Value: "192.0.2.1" }],
    },
  ];

  test.each([{ ResourceRecordSets }, ResourceRecordSets].map((each) => [each]))(
    "Route 53, form %#",
    (listing) => {
      expect(read(JSON.stringify(listing, null, 4), "zone.json")).toMatchObject({
        records: ["* 5 TXT café", "@ 60 A alias d.b.test. Z1"],
        ignore: ["w A"],
      });
    },
  );

  test("gcloud", () => {
    const item = (rest) => `---\nkind: dns#resourceRecordSet\nname: example.test.\nttl: 300\n${rest}\n`;
    const text = [
      `type: TXT\nrrdatas:\n- '"a b"'`,
      "type: ALIAS\nrrdatas: [b.test.]",
      "type: MX\nroutingPolicy: { wrr: {} }",
    ];
    expect(read(text.map(item).join(""), "zone.yaml")).toMatchObject({
      records: ["@ 300 TXT a b"],
      ignore: ["@ A,AAAA", "@ MX"],
    });
  });

  test("DNSControl", () => {
    const records = [
      { type: "MX", name: "@", target: "mail.example.test." },
      { type: "MX", name: "@", mxpreference: 10, target: "b.test." },
      { type: "CAA", name: "@", ttl: 60, caatag: "issue", target: "ca.test; a=b" },
      { type: "TXT", name: "t", target: 'say "hi"', meta: { a: "b" } },
      { type: "ALIAS", name: "@", target: "b.test." },
    ];
    const domains = [
      { name: "other.test", records: [] },
      { name: "example.test", records, keepunknown: true },
    ];
    expect(read(JSON.stringify({ registrars: [], dns_providers: [], domains }))).toMatchObject({
      records: [
        "@ 300 MX 0 mail.example.test.",
        "@ 300 MX 10 b.test.",
        '@ 60 CAA 0 issue "ca.test; a=b"',
        't 300 TXT say "hi"',
      ],
      ignore: ["@ A,AAAA"],
      warnings: ["NotImported", "NotImported"],
    });
  });

  test("DNSControl's newer types, and what is no record", () => {
    const records = [
      { type: "A", name: "@", ttl: 1, target: "192.0.2.1", meta: { skip_fqdn_check: "true" } },
      { type: "CF_WORKER_ROUTE", name: "@", ttl: 1, target: "a,b" },
      { type: "RP", name: "@", target: "", zonfefilepartial: "a.test. b.test." },
      { type: "AZURE_ALIAS", name: "c", target: "/x", azure_alias: { type: "CNAME" } },
    ];
    const domains = [{ name: "example.test", records, auto_dnssec: "on", recordsabsent: [{}] }];
    const { sets, ignore, warnings } = readRecordsFile(
      save(JSON.stringify({ dns_providers: [], domains })),
      ZONE,
    );
    expect(linesOf(sets)).toEqual(["@ 1 A 192.0.2.1", "@ 300 RP a.test. b.test."]);
    expect(ignore).toEqual([{ name: "c", types: ["CNAME"] }]);
    expect(warnings.map(({ message }) => message)).toEqual(
      ["CF_WORKER_ROUTE", "CNAME", "ENSURE_ABSENT", "AUTODNSSEC", "TTL 1"].map((word) =>
        expect.stringContaining(word),
      ),
    );
  });

  test.each([
    { keepunknown: true },
    { ignore_external_dns: true },
    { unmanaged: [{ label_pattern: "dyn*" }] },
    {},
  ])("a DNSControl domain with %j gets manage: all only if it purged everything", async (settings) => {
    const domains = [
      { name: "example.test", records: [{ name: "a", type: "A", target: "192.0.2.1" }], ...settings },
    ];
    const folder = scratch({ "ir.json": JSON.stringify({ dns_providers: [], domains }) });
    const { status, stdout } = await cli(["import", "example.test", "--from", join(folder, "ir.json")]);
    expect([status, stdout.includes("manage: all")]).toEqual([0, Object.keys(settings).length === 0]);
  });

  test.each([
    [
      JSON.stringify({ ResourceRecordSets, NextToken: "x" }),
      "only one page of the zone (read as a listing of Route 53)",
    ],
    ['{"ResourceRecordSets": [{"Type": "A"}]}', "ResourceRecordSets.0.Name of the file is missing"],
    ['{"ResourceRecordSets": []}', "has no records of example.test."],
    ['D("example.test", REG, A("@", "192.0.2.1"));', "dnscontrol print-ir prints"],
  ])("refusal %#", (text, message) => expect(() => read(text)).toThrow(message));
});

describe("tables", () => {
  const CSV = "Name,Type,TTL,Priority,Value\n@,MX,3600,10,mail\n_dmarc,TXT,300,,v=DMARC1; p=é\n";
  const RECORDS = ["@ 3600 MX 10 mail.example.test.", "_dmarc 300 TXT v=DMARC1; p=é"];

  test.each([
    ["commas", CSV],
    [
      "UTF-16 with tabs",
      Buffer.from(`\ufeff${CSV.replaceAll(",", "\t").replaceAll("\n", "\r\n")}`, "utf16le"),
    ],
    [
      "semicolons, a title and empty rows",
      'DNS;;;\n\n;Wert;TYP;host;ttl\n;10 mail;mx;example.test;1 Hour\n;;;;\n;"v=DMARC1; p=é";txt;_dmarc;300,0\n',
    ],
    ["no headings, and a tab after each row", "@\t3600\tMX\t10 mail\t\n_dmarc\t300\tTXT\tv=DMARC1; p=é\t\n"],
    ["no headings", "@\t3600\tMX\t10 mail\n_dmarc\t300\tTXT\tv=DMARC1; p=é\n"],
  ])("%s", (_, content) => expect(read(content).records).toEqual(RECORDS));

  test("more rows than the limit are refused", () => {
    const format = { columns: { name: { headings: ["Name"] } }, maxBytes: 100, maxRows: 2 } as const;
    const rowsOf = (text) => readTable(Buffer.from(text), "t.csv", format).rows;
    expect(rowsOf("Name\na\n\nb\n")).toHaveLength(2);
    expect(() => rowsOf("Name\na\nb\nc\n")).toThrow("the table has 3 rows, and at most 2 are taken");
  });

  test("what is left out or changed is a warning", () => {
    const rows = [
      "a,A,1,192.0.2.1,,,ours",
      "a,A,2,192.0.2.2",
      "b,A,1,192.0.2.3,b.test",
      "c.b.test,A,1,192.0.2.4,example.test",
    ];
    expect(read(["Name,Type,TTL,Value,Zone,Rack,Note", ...rows].join("\n"))).toMatchObject({
      records: ["a 1 A 192.0.2.1", "a 1 A 192.0.2.2", "c.b.test 1 A 192.0.2.4"],
      warnings: ["PassedOver", "TtlChanged", "NotImported", "NameCompleted"],
      comments: ["ours"],
    });
  });

  test.each([
    ["t,TXT,60,,#NAME?", "ValueRewritten"],
    ["t,TXT,60,,1.23457E+11", "ValueRewritten"],
    ["t,TXT,,,a", "TtlAssumed"],
  ])("the row %s is a warning", (row, code) => expect(read(CSV + row).warnings).toEqual([code]));

  test.each([
    ["Zone,Name,Type,Value\nb.test,a,A,192.0.2.1\n,b,A,192.0.2.2", "3: the row names no zone"],
    [`${CSV}#old,A,1,,192.0.2.1`, "no comment lines"],
    [`${CSV},A,1,,192.0.2.1`, "records:4: the row has no name (read as a table)"],
    [`${CSV}a,A,3.600,,192.0.2.1`, '"3.600" is not a TTL'],
    [`${CSV}a,A,1,5,192.0.2.1`, "takes no priority"],
    [`${CSV}a,MX,1,5,10 mail`, "another priority"],
    [`${CSV}_dmarc,CNAME,1,,b`, "both CNAME and TXT"],
    [Buffer.from(CSV, "latin1"), "save the file as UTF-8"],
    ["Name,Type,Value\n", "has no records"],
    ["Name,Type,Vaule\n", 'correct the heading "Vaule"'],
    ["Change Type,Name,Type,Value\nDelete,a,A,192.0.2.1", "give it to batch"],
    ["PK\x03\x04\0\0", "save the .xlsx as CSV"],
  ])("refusal %#", (content, message) => expect(() => read(content)).toThrow(message));

  test("recordsFrom reads one from the manifest's own tree, and keeps its warnings", () => {
    const manifest = save("zones: { example.test: { ttl: 7, recordsFrom: old.csv } }", "dnsform.yaml");
    const table = Buffer.from("Name,Type,Value,Rack\nwww,A,192.0.2.1,4\n");
    const files = { ...DISK, read: (path) => (path.endsWith("old.csv") ? table : DISK.read(path)) };
    const { declared } = loadManifest(manifest, undefined, false, files);
    const [records] = declared.records;
    expect(linesOf(records.sets)).toEqual(["www 7 A 192.0.2.1"]);
    expect(records.placeOf([...records.sets][0])).toMatchObject({ line: 2 });
    expect(lintDeclarations(declared).map(({ code }) => code)).toContain("PassedOver");
  });
});

describe("batches", () => {
  const CSV =
    "Change Type,Record Type,Input Name,TTL,Record Data\nAdd,A+PTR,a.test.,300,192.0.2.7\n\nDelete,MX,b.test.,,\n";
  const add = { changeType: "Add", inputName: "a.test.", type: "A+PTR", ttl: 300 };
  const remove = { changeType: "DeleteRecordSet", inputName: "b.test.", type: "MX" };
  const changes = [{ ...add, value: "192.0.2.7" }, remove];
  const batchOf = (content, name?) => withBatchFile(save(content, name), async (request) => request);

  test("VinylDNS's CSV, whose problems get their lines", async () => {
    expect(await batchOf(CSV)).toEqual({ changes });
    const problem = { code: "X", message: "no", place: { property: "changes[1]" } };
    const failing = withBatchFile(save(CSV), () => Promise.reject(new UserError(problem)));
    await expect(failing).rejects.toThrow("records:4: no");
  });

  test("VinylDNS's JSON", async () => {
    const body = {
      comments: "why",
      changes: [
        { ...add, record: { address: "192.0.2.7" } },
        { ...remove, ttl: null },
      ],
    };
    expect(await batchOf(JSON.stringify(body), "a.json")).toEqual({ changes, comment: "why" });
    await expect(batchOf(JSON.stringify({ ...body, scheduledTime: "2030" }))).rejects.toThrow("at once");
    const partial = { changes: [{ ...remove, record: { preference: 1 } }] };
    await expect(batchOf(JSON.stringify(partial))).rejects.toThrow("Missing MX.exchange");
  });
});

test("a batch takes a TTL with a decimal comma, as import does", async () => {
  const path = save("Change Type;Type;Name;TTL;Value\nAdd;A;a.example.test.;300,0;192.0.2.1\n");
  expect(await withBatchFile(path, async ({ changes }) => changes)).toMatchObject([{ ttl: 300 }]);
});
