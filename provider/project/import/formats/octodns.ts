import { SetMap } from "../../../dns/record-set";
import { isYamlFile } from "../../files";
import { readOctodns } from "../../octodns";
import type { Format } from "./format";

export const octodns: Format = {
  name: "a zone of octoDNS",
  recognises: ({ path }) => isYamlFile(path),
  read({ path, zone }) {
    const { sets, skipped, warnings } = readOctodns(path, zone);
    return { sets, ignore: skipped, comments: new SetMap(), warnings };
  },
};
