import { readingWith } from "../../../base/file-tree";
import { isYamlFile } from "../../files";
import { readOctodns } from "../octodns/zone-file";
import type { Format } from "./format";

export const octodns: Format = {
  name: "a zone of octoDNS",
  recognises: ({ path, text }) =>
    isYamlFile(path) || (/^ +(- )?type: [A-Z]/m.test(text) && /^ +(- )?values?:/m.test(text)),
  read: ({ path, zone, root, files, defaultTtl, valueOptions, apexCname, bytes }) =>
    // The path may be a pipe, which has been read already.
    readOctodns(path, zone, {
      root,
      defaultTtl,
      valueOptions,
      apexCname,
      files: readingWith(files, (wanted) => (wanted === path ? bytes : files.read(wanted))),
    }),
};
