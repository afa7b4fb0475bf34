import { MAX_FILE_BYTES, MAX_TABLE_ROWS } from "../../../base/limits";
import { type Place, UserError } from "../../../base/problems";
import { parseTtl } from "../../../dns/duration";
import { isWithin, type Name, parseName } from "../../../dns/name";
import { declareSet, DEFAULT_TTL, parseZoneName } from "../../../model/spelling";
import { hasHeadings, looksLikeTable } from "../../tables/headings";
import { readTable } from "../../tables/read-table";
import { wholeNumber } from "../../tables/whole-number";
import type { Format, RecordsSource } from "./format";
import { RecordList } from "./record-list";

const COLUMNS = {
  name: {
    headings: ["Name", "Record Name", "Host", "Host Name", "FQDN", "Subdomain", "Nom", "Nombre", "Nome"],
  },
  type: { headings: ["Type", "Record Type", "RR Type", "Typ", "Tipo"] },
  value: {
    headings: [
      "Value",
      "Data",
      "Record Data",
      "RData",
      "Content",
      "Target",
      "Points to",
      "Answer",
      "Wert",
      "Valeur",
      "Valor",
    ],
  },
  ttl: { headings: ["TTL", "TTL (seconds)", "Time to live"], optional: true },
  priority: { headings: ["Priority", "Prio", "Preference", "MX Priority"], optional: true },
  weight: { headings: ["Weight"], optional: true },
  port: { headings: ["Port"], optional: true },
  zone: { headings: ["Zone", "Zone Name", "Domain"], optional: true },
  comment: { headings: ["Comment", "Comments", "Note", "Notes", "Description"], optional: true },
  changeType: { headings: ["Change Type"], optional: true },
} as const;

type Cells = Readonly<Record<keyof typeof COLUMNS, string>>;

/** The fields that may have columns of their own, and how many fields the whole value has. */
const LEADING_FIELDS = new Map<string, { columns: readonly (keyof Cells)[]; count: number }>([
  ["MX", { columns: ["priority"], count: 2 }],
  ["SRV", { columns: ["priority", "weight", "port"], count: 4 }],
]);
const FIELD_COLUMNS = ["priority", "weight", "port"] as const;
/** What panels show in a column that a type does not use. */
const NOTHING = /^(?:0|-|n\/a)?$/i;
const SPREADSHEET_DAMAGE = /^(?:#[A-Z/0]+[?!]|#N\/A|\d(?:[.,]\d+)?E\+\d+)$/;
const TTL_IN_WORDS = /^(\d+) *(?:(s)ec(?:ond)?|(m)in(?:ute)?|(h)(?:ou)?r|(d)ay|(w)eek)s?$/i;

/** A row without headings: a name, a TTL, a type and a value. */
const BARE_ROW = /^[^\s,;$]+([,;\t])\d+\1(?!IN\1)[a-z][a-z0-9]*\1/i;
const BARE_COLUMNS = ["name", "ttl", "type", "value"] as const;
/** As a zone file, this would be cut at the semicolon. */
const TEXT_WITH_SEMICOLON = /\t(?:TXT|SPF)\t[^"\n;]*[^"\s;];/i;

export const table: Format = {
  name: "a table",
  recognises: (source) => looksLikeTable(source.text, source.path, COLUMNS) || isBareTable(source),
  read(source) {
    const { bytes, file, zone, defaultTtl = DEFAULT_TTL } = source;
    const delimiter = hasHeadings(source.text, COLUMNS) ? undefined : bareDelimiter(source.text);
    const { rows, warnings } = readTable(bytes, file, {
      columns: COLUMNS,
      maxBytes: MAX_FILE_BYTES,
      maxRows: MAX_TABLE_ROWS,
      implied: delimiter === undefined ? undefined : { delimiter, keys: BARE_COLUMNS },
    });
    if (rows.some(({ cells }) => cells.changeType)) {
      const message = "this table lists changes, not records";
      throw new UserError({ code: "InvalidHeadings", message, fix: "give it to batch", place: { file } });
    }
    const list = new RecordList(source);
    for (const warning of warnings) list.warnings.push(warning);
    const otherZones = new Set<Name>();
    let above = zone;
    for (const { line, cells } of rows) {
      const place = { file, line };
      list.add(place, () => {
        const own = cells.zone ? parseZoneName(cells.zone) : zone;
        // A spreadsheet saves merged cells so: the zone in the first row, and nothing below it.
        if (!cells.zone && above !== zone)
          throw invalid(
            `the row names no zone, and stands below a row of ${above}`,
            "give each row its zone",
          );
        above = own;
        if (own === zone) return readRow(cells, zone, defaultTtl, list, place);
        const message = `the rows of the zone ${own} are left out`;
        if (!otherZones.has(own)) list.warnings.push({ code: "NotImported", message, place });
        otherZones.add(own);
        return undefined;
      });
    }
    const bare = rows.filter(({ cells }) => !cells.ttl).length;
    if (bare > 0 && source.defaultTtl === undefined)
      list.warnings.push({
        code: "TtlAssumed",
        message: `rows without a TTL are given ${DEFAULT_TTL} (${bare} of them)`,
        fix: "give --ttl for another",
        place: { file },
      });
    return list.toFile();
  },
};

function bareDelimiter(text: string): string | undefined {
  return BARE_ROW.exec(text.trimStart())?.[1];
}

/** With tabs, such rows are a zone file too, and are read as one unless that would lose text. */
function isBareTable({ text }: RecordsSource): boolean {
  const delimiter = bareDelimiter(text);
  if (delimiter !== "\t") return delimiter !== undefined;
  return TEXT_WITH_SEMICOLON.test(text) && !/^(?![^\s;$]+\t\d+\t\w+\t[^\t\n]*\t*$)[ \t]*\S/m.test(text);
}

function readRow(cells: Cells, zone: Name, defaultTtl: number, list: RecordList, place: Place) {
  if (!cells.name) throw invalid("the row has no name", "write @ for the zone itself");
  if (!cells.type) throw invalid("the row has no type", "give it one, or remove the row");
  if (!cells.value) throw invalid("the row has no value", "give it one, or remove the row");
  if (cells.name.startsWith("#"))
    throw invalid("the name starts with #, but a table has no comment lines", "remove the row");
  // A quote that was left open has swallowed the next rows.
  if (cells.value.includes("\n"))
    throw invalid("the value runs over several lines", "check its quotes, and give each value a row");
  const name = cells.name.replace(/(?<=[^\\])\.@$/, "");
  const ttl = cells.ttl ? readTtl(cells.ttl) : defaultTtl;
  const set = declareSet(zone, { name, type: cells.type, ttl, values: [wholeValue(cells)] });
  if (cells.comment) list.comment(set, cells.comment);
  if (SPREADSHEET_DAMAGE.test(cells.value))
    list.warnings.push({
      code: "ValueRewritten",
      message: `"${cells.value}" looks like what a spreadsheet makes of a formula or a long number`,
      fix: "format the cell as text, and enter the value again",
      place,
    });
  if (seemsForeign(name, zone))
    list.warnings.push({
      code: "NameCompleted",
      message: `"${name}" is read as ${set.name}`,
      fix: "remove the row if it is another zone's, or write the name in full",
      place,
    });
  return set;
}

/** As `www.example.net` in `example.com`: it is completed with the zone, as any short name is. */
function seemsForeign(name: string, zone: Name): boolean {
  const last = /\.([a-z]+)$/i.exec(name)?.[1]?.toLowerCase();
  if (!last || !(["com", "net", "org"].includes(last) || zone.endsWith(`.${last}.`))) return false;
  return !isWithin(parseName(name), zone);
}

function readTtl(cell: string): number {
  const [, count, ...units] = TTL_IN_WORDS.exec(cell) ?? [];
  return parseTtl(count ? count + units.join("") : wholeNumber(cell));
}

function wholeValue(cells: Cells): string {
  const { value } = cells;
  if (!cells.priority && !cells.weight && !cells.port) return value;
  const { columns = [], count = 0 } = LEADING_FIELDS.get(cells.type.toUpperCase()) ?? {};
  const stray = FIELD_COLUMNS.find((key) => !columns.includes(key) && !NOTHING.test(wholeNumber(cells[key])));
  if (stray) throw invalid(`the type ${cells.type} takes no ${stray} from a column`, "empty that cell");
  if (count === 0) return value;
  const words = value.split(/\s+/);
  const given = columns.map((key) => wholeNumber(cells[key]));
  const all = [...given.slice(0, Math.max(count - words.length, 0)), ...words];
  const clash = columns.find((_, at) => given[at] && given[at] !== all[at]);
  if (clash) throw invalid(`the value has another ${clash} than its column`, "give it once");
  return all.join(" ");
}

function invalid(message: string, fix: string): UserError {
  return new UserError({ code: "InvalidRow", message, fix });
}
