import { z } from "zod";
import { parseTtl } from "../../../dns/duration";
import { parseName } from "../../../dns/name";
import { parseRdata } from "../../../dns/rdata";
import { sortRdata } from "../../../dns/record-set";
import { parseType } from "../../../dns/record-type";
import { readDocuments } from "./documents";
import type { Format } from "./format";
import { RecordList } from "./record-list";

const SIGNS = /^[- ]*kind: ["']?dns#resourceRecordSet|"kind": *"dns#resourceRecordSet"/m;

const setSchema = z.object({
  name: z.string(),
  type: z.string(),
  ttl: z.string(),
  rrdatas: z.array(z.string()).default([]),
  routingPolicy: z.unknown().optional(),
});

export const gcloud: Format = {
  name: "an export of Google Cloud DNS",
  recognises: ({ text }) => SIGNS.test(text),
  read(source) {
    const place = { file: source.file };
    const list = new RecordList(source);
    for (const { ttl, rrdatas, routingPolicy, ...item } of readDocuments(source, setSchema)) {
      const read = () => {
        const name = parseName(item.name);
        if (item.type === "ALIAS")
          return void list.ignore({ name, type: "ALIAS" }, "is no record type of DNS", place, ["A", "AAAA"]);
        const type = parseType(item.type);
        if (routingPolicy) return void list.ignore({ name, type }, "is under a routing policy", place);
        if (rrdatas.length === 0) return void list.ignore({ name, type }, "is listed without values", place);
        const rdata = sortRdata(rrdatas.map((text) => parseRdata(type, text, parseName)));
        return { name, type, ttl: parseTtl(ttl), rdata };
      };
      list.add(place, read, `${item.name} ${item.type}`);
    }
    return list.toFile();
  },
};
