import { isWindowsExport } from "../../../dns/master-file/exports";
import type { Format } from "./format";
import { partsOf, readDialect } from "./master-file";
import { Notes } from "./notes";

const LABELLED_FIELD = /\) *; default TTL[ \t]*$/m;

export const windows: Format = {
  name: "a zone file of Windows DNS",
  recognises: ({ text }) => isWindowsExport(text) || (LABELLED_FIELD.test(text) && !/^\$TTL\s/im.test(text)),
  read(source) {
    const notes = new Notes(source);
    const isGuess = !isWindowsExport(source.text);
    return readDialect(source, notes, {
      soaGivesDefaultTtl: true,
      fields(record) {
        const { head, type } = partsOf(record);
        // Where the SOA has no TTL of its own, BIND reads the file the same way.
        if (isGuess && type === "SOA" && head.some(({ text }) => /^\d/.test(text)))
          notes.warnings.push({
            code: "TtlChanged",
            message:
              'a record without a TTL has the SOA\'s "default TTL", as on Windows, and not that of the line before',
            fix: "add a $TTL line to say which is meant",
            place: record.place,
          });
        return record.tokens;
      },
      comments: (above, beside) => (isGuess ? [...above, beside] : [beside]),
    });
  },
};
