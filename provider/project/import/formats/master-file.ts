import type { Dialect, DialectRecord } from "../../../dns/master-file/dialect";
import { typeIndexIn } from "../../../dns/master-file/fields";
import { parseMasterFile, refuseEmpty } from "../../../dns/master-file/reader";
import { isTextType } from "../../../model/spelling";
import type { Format, RecordsFile, RecordsSource } from "./format";
import { Notes } from "./notes";

export interface ExportDialect extends Dialect {
  /** What is the user's own in the comments of a record. A product's headings are not. */
  readonly comments?: (above: readonly string[], beside: string) => readonly string[];
}

export const masterFile: Format = {
  name: "a zone file",
  recognises: () => true,
  read(source) {
    const notes = new Notes(source);
    const mayCutText = /\s(?:TXT|SPF)[ \t]+[^"\s]/i.test(source.text);
    return readDialect(source, notes, mayCutText ? { fields: (record) => noteCutText(record, notes) } : {});
  },
};

export function readDialect(source: RecordsSource, notes: Notes, dialect: ExportDialect): RecordsFile {
  const { text, path, file, zone, root, files, defaultTtl, refuseOutside } = source;
  const { comments = (above, beside) => [...above, beside] } = dialect;
  refuseEmpty(text, file);
  const { sets, outside, placeOf } = parseMasterFile(text, path, zone, {
    root,
    files,
    defaultTtl,
    dialect,
    keepOutside: !refuseOutside,
    onComments(set, above, beside = "") {
      // Those of an SOA are the file's heading, and the names of its fields.
      if (set.type === "SOA") return;
      for (const line of comments(above, beside)) notes.comment(set, line.replace(/^;+/, ""));
    },
  });
  for (const set of outside) notes.outside(set, { file });
  return notes.finish([...sets], placeOf);
}

/** A record's fields: its TTL and class, its type, and its data. */
export function partsOf({ tokens }: Pick<DialectRecord, "tokens">) {
  const at = typeIndexIn(tokens);
  return {
    head: tokens.slice(0, at),
    type: tokens[at]?.text.toUpperCase() ?? "",
    data: tokens.slice(at + 1),
  };
}

/** Without quotes, a text loses its spaces, and all from its first semicolon. */
function noteCutText(record: DialectRecord, notes: Notes) {
  const { name, tokens, entry, place } = record;
  const { type, data } = partsOf(record);
  const last = data.at(-1);
  if (!isTextType(type) || !last || last.quoted || data[0]?.text === "\\#") return tokens;
  const warn = (loss: string) =>
    notes.warnings.push({
      code: "TextCut",
      message: `the text of ${name} ${loss}`,
      fix: "put the whole text in quotes",
      place,
    });
  if (entry.comment?.column === last.column + last.text.length)
    warn("ends at its ; since that starts a comment");
  else if (data.length > 1) warn("is read as a string for each word, without the spaces");
  return tokens;
}
