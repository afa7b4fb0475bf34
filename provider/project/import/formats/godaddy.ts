import type { Format } from "./format";
import { partsOf, readDialect } from "./master-file";
import { Notes } from "./notes";

const SIGNS = /^; Exported \(y-m-d hh:mm:ss\)|^[^\s;]+\.@\s/m;
/** What stands for an address of GoDaddy's own. */
const PRODUCT = /^(?:Parked|WebsiteBuilder Site)$/i;

export const godaddy: Format = {
  name: "a GoDaddy export",
  recognises: ({ text }) => SIGNS.test(text),
  read(source) {
    const notes = new Notes(source);
    return readDialect(source, notes, {
      owner: (text) => text.replace(/(?<=[^\\])\.@$/, ""),
      fields(record) {
        const { type, data } = partsOf(record);
        const value = data.map(({ text }) => text).join(" ");
        if (type !== "A" || !PRODUCT.test(value)) return record.tokens;
        notes.ignore({ name: record.name, type }, `is GoDaddy's "${value}", not an address`, record.place);
        return undefined;
      },
      comments: (above, beside) => [...above.filter((line) => !/^\s*\w+ Records?\s*$/.test(line)), beside],
    });
  },
};
