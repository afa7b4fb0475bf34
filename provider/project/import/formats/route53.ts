import type { ResourceRecordSet } from "@aws-sdk/client-route-53";
import { z } from "zod";
import { whyUnmanaged } from "../../../backends/route53/listing";
import { readName, readSet } from "../../../backends/route53/spelling";
import { UserError } from "../../../base/problems";
import { parseTtl } from "../../../dns/duration";
import { parseType } from "../../../dns/record-type";
import { readDocuments } from "./documents";
import type { Format } from "./format";
import { RecordList } from "./record-list";

const SIGNS = /^\s*(?:\{\s*"ResourceRecordSets"|\[\s*\{\s*"Name")\s*:|(?:^|\n)ResourceRecordSets:\n *- /;
const optional = z.string().optional();

const setSchema = z
  .looseObject({
    Name: z.string(),
    Type: z.string(),
    TTL: optional,
    SetIdentifier: optional,
    Weight: z.string().regex(/^\d+$/).transform(Number).optional(),
    Failover: z.enum(["PRIMARY", "SECONDARY"]).optional(),
    Region: optional,
    GeoLocation: z.record(z.string(), z.string()).optional(),
    MultiValueAnswer: z.stringbool().optional(),
    HealthCheckId: optional,
    ResourceRecords: z.array(z.object({ Value: z.string() })).optional(),
    AliasTarget: z
      .object({
        DNSName: z.string(),
        HostedZoneId: z.string().regex(/^[A-Z0-9]+$/),
        EvaluateTargetHealth: z.stringbool(),
      })
      .optional(),
  })
  .refine(({ TTL, ResourceRecords }) => TTL !== undefined || !ResourceRecords?.length, { path: ["TTL"] });

/** A whole answer or, after `--query ResourceRecordSets`, one set. */
const pageSchema = z.preprocess(
  (item) => (item instanceof Object && "ResourceRecordSets" in item ? item : { ResourceRecordSets: [item] }),
  z.object({ ResourceRecordSets: z.array(setSchema), NextToken: optional, NextRecordName: optional }),
);

export const route53: Format = {
  name: "a listing of Route 53",
  recognises: ({ text }) =>
    SIGNS.test(text) || (/^\s*\{/.test(text) && text.includes('"ResourceRecordSets"')),
  read(source) {
    const place = { file: source.file };
    const pages = readDocuments(source, pageSchema);
    if (pages.some(({ NextToken, NextRecordName }) => NextToken ?? NextRecordName))
      throw new UserError({
        code: "IncompleteTransfer",
        message: "this is only one page of the zone",
        fix: "list it again, without --max-items or --no-paginate",
        place,
      });
    const list = new RecordList(source);
    for (const item of pages.flatMap((page) => page.ResourceRecordSets)) {
      const read = () => {
        const ref = { name: readName(item.Name), type: parseType(item.Type) };
        const listed = { ...item, Type: ref.type, TTL: parseTtl(item.TTL ?? "0") } as ResourceRecordSet;
        const lacksRoutes = item.SetIdentifier !== undefined && !list.keeps("route");
        const reason = whyUnmanaged(listed) ?? (lacksRoutes ? "is under a routing policy" : undefined);
        return reason ? void list.ignore(ref, reason, place) : readSet(listed);
      };
      list.add(place, read, `${item.Name} ${item.Type}`);
    }
    return list.toFile();
  },
};
