import { isWindowsExport } from "../../../dns/master-file/exports";
import type { Format } from "./format";
import { readDialect } from "./master-file";
import { Notes } from "./notes";

const LABELLED_FIELD = /\) *; default TTL$/m;

export const windows: Format = {
  name: "a zone file of Windows DNS",
  recognises: ({ text }) => isWindowsExport(text) || (LABELLED_FIELD.test(text) && !/^\$TTL\s/im.test(text)),
  read: (source) =>
    readDialect(source, new Notes(source), { soaGivesDefaultTtl: true, comments: (_, beside) => [beside] }),
};
