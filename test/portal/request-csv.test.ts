import fc from "fast-check";
import { parse } from "csv-parse/sync";
import { csvOfRows, rowsFromCsv } from "../../provider/doors/portal/requests/csv";
import { readRow, rowOf } from "../../provider/doors/portal/requests/rows";
import { txtFromBytes } from "../../provider/dns/types/txt";

const HEAD = "Change Type,Record Type,Input Name,TTL,Record Data\n";
const read = (content, maxRows = 100) => rowsFromCsv(Buffer.from(content), "x.csv", maxRows);
const changesOf = (content) => read(content).rows.flatMap((row) => readRow(row).changes);
const recordOf = (type, cell) => changesOf(`${HEAD}Add,${type},a.example.test,,${cell}`)[0].record;

function faultsOf(content, maxRows?) {
  try {
    return read(content, maxRows);
  } catch (error) {
    return error.message.split("\n");
  }
}

const ROWS = [
  { changeType: "Add", type: "TXT", inputName: "a.example.test", ttl: "300", value: 'é, "b"; c' },
  { changeType: "DeleteRecordSet", type: "A", inputName: "b.example.test", ttl: "", value: "" },
];
const PLAIN = `${HEAD}Add,TXT,a.example.test,300,"é, ""b""; c"\nDeleteRecordSet,A,b.example.test,,\n`;

test.each([
  ["commas", PLAIN],
  ["a byte order mark and CR LF", `\ufeff${PLAIN.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${PLAIN}`, "utf16le")],
  [
    "semicolons in another order",
    'sep=;\nrecord_data; ttl ;NAME;Type;ChangeType\n "é, ""b""; c";300.0;a.example.test;txt;add\n;;;;\n;;b.example.test;a;Delete',
  ],
  [
    "tabs, bare quotes and a short row",
    `${HEAD.replaceAll(",", "\t")}Add\tTXT\ta.example.test\t300\té, "b"; c\n${HEAD.replaceAll(",", "\t")}Delete\tA\tb.example.test`,
  ],
])("reads %s", (_, content) => expect(read(content)).toEqual({ rows: ROWS, warnings: [] }));

test("tells what it leaves out", () => {
  const { rows, warnings } = read(`Move to B\n\n${PLAIN.replace("TTL", "TLL")}`);
  expect(rows).toHaveLength(2);
  expect(warnings.map(({ place, message }) => `${place.line}: ${message}`)).toEqual([
    "1: this line is above the headings, and was left out",
    '3: the column "TLL" is unknown, and was left out',
  ]);
});

test.each([
  ["MX", "10 mail.example.test", { preference: 10, exchange: "mail.example.test." }],
  [
    "MX",
    '"Preference: 10\nExchange: mail.example.test."',
    { preference: 10, exchange: "mail.example.test." },
  ],
  ["NAPTR", "10 20 S SIP+D2T _sip._tcp.example.test.", { flags: "S", service: "SIP+D2T", regexp: "" }],
  ["NAPTR", "10 20 U E2U+sip !^(.*)$!sip:\\1@example.test! .", { regexp: "!^(.*)$!sip:\\1@example.test!" }],
  ["TXT", '"one" "two"', { text: "onetwo" }],
])("reads a %s as VinylDNS writes it: %s", (type, cell, record) =>
  expect(recordOf(type, cell)).toMatchObject(record),
);

test("A+PTR is two changes", () => {
  expect(changesOf(`${HEAD}Add,A+PTR,Web.example.test,60,192.0.2.1`)).toMatchObject([
    { inputName: "Web.example.test.", type: "A", ttl: 60, record: { address: "192.0.2.1" } },
    { inputName: "192.0.2.1", type: "PTR", ttl: 60, record: { ptrdname: "web.example.test." } },
  ]);
});

test("names the line of every bad row", () => {
  const lines = [
    'Add,MX,ok.example.test,,"Preference: 1\nExchange: m.example.test."',
    "Update,A,a.example.test,,192.0.2.1",
    "Add,CAA,a.example.test,,x",
    "",
    "Add,A,a.example.test,7.000,192.0.2.1",
    "Add,A,a.example.test,,192.0.2",
    "Add,CNAME,a.example.test,,www",
    "Delete,A+PTR,a.example.test,,",
    'Add,TXT,a.example.test,,"open\nAdd,TXT,b.example.test,,"',
    "Add,A,-a.example.test,,192.0.2.1",
  ];
  expect(faultsOf(HEAD + lines.join("\n"))).toEqual(
    [
      ':4: "Update" is no Change Type',
      ':5: a request takes no type "CAA"',
      ':7: "7.000" is not a TTL',
      ":8: ",
      ':9: the name "www" has no zone',
      ":10: the data is missing",
      ":11: the Record Data runs over several lines",
      ':13: "-a.example.test" is not a host name',
    ].map((text) => expect.stringContaining(`x.csv${text}`)),
  );
});

test.each([
  [Buffer.from("504b03041400", "hex"), "save the .xlsx as CSV"],
  [Buffer.from(`${HEAD}Add,TXT,a.example.test,,é`, "latin1"), "x.csv:2:25: the file is not valid UTF-8"],
  ["", "the table has no headings; start it with the line Change Type,"],
  [HEAD, "no rows"],
  [PLAIN.replace("Record Data", "Recrod Data"), 'no column "Record Data"; correct the heading "Recrod Data"'],
  [PLAIN.replace("TTL", "Value"), 'two columns "Record Data"'],
  [`${PLAIN}Add,TXT,a.example.test,,one, two`, "x.csv:4: the row has a cell under no heading"],
  [`${PLAIN}Add,TXT,a.example.test,,"one\n\n`, "x.csv:4: a quote in this row is never closed"],
  [HEAD + "Delete,A,a.example.test\n".repeat(101), "101 rows, and at most 100"],
  [PLAIN.padEnd(2 ** 21 + 1), "larger than 2,048 KiB"],
])("refuses bad file %#", (content, message) =>
  expect(faultsOf(content)).toEqual([expect.stringContaining(message)]),
);

test("any text comes back from an export as the same bytes, and none is a formula", () => {
  const tricky = fc
    .string({ unit: fc.constantFrom(..."=+-@'\" ,;\t\r\n\\é"), minLength: 1 })
    .map(Buffer.from);
  const bytes = fc.oneof(tricky, fc.uint8Array({ minLength: 1, maxLength: 600 }).map(Buffer.from));
  const property = fc.property(bytes, (text) => {
    const change = {
      changeType: "Add",
      inputName: "a.example.test.",
      type: "TXT",
      parsed: { value: txtFromBytes(text) },
    };
    const csv = csvOfRows([{ ...rowOf(change), status: "Failed", info: "=1+1" }]);
    expect(parse(csv, { bom: true }).flat()).not.toContainEqual(expect.stringMatching(/^\s*[=+\-@]/));
    expect(changesOf(csv)).toMatchObject([change]);
    expect(read(csv).warnings).toEqual([]);
  });
  fc.assert(property, { seed: 16, numRuns: 100 });
});
