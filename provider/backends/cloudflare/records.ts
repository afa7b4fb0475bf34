import { allPages, BackendError, type HttpApi, z } from "../kit";
import { pageOf } from "./api";

/** Nearly every zone fits one page, which no other client's write can tear. */
const PAGE_SIZE = 50_000;
const MOST_PASSES = 5;

const recordSchema = z.object({
  id: z.string(),
  name: z.string(),
  type: z.string(),
  ttl: z.number(),
  content: z.string().nullish(),
  priority: z.number().nullish(),
  data: z.record(z.string(), z.unknown()).nullish(),
  proxied: z.boolean().nullish(),
  locked: z.boolean().nullish(),
  meta: z.record(z.string(), z.unknown()).nullish(),
  comment: z.string().nullish(),
  tags: z.array(z.string()).nullish(),
});
const recordPage = pageOf(recordSchema);

export type DnsRecord = z.infer<typeof recordSchema>;
type ZoneId = Readonly<Record<"id" | "name", string>>;

/**
 * Pages are cut by position, so a delete between two of them hides a record that is still there.
 * A listing of several pages therefore counts only once the next has the same records.
 */
export async function listRecords(api: HttpApi, zone: ZoneId): Promise<DnsRecord[]> {
  let earlier = new Set<string>();
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const { records, pages, total } = await readPages(api, zone);
    const ids = new Set(records.map(({ id }) => id));
    const isRepeat = ids.size === earlier.size && records.every(({ id }) => earlier.has(id));
    if (ids.size === total && records.length === total && (pages === 1 || isRepeat)) return records;
    earlier = ids;
  }
  throw new BackendError({
    code: "InvalidAnswer",
    message: `Cloudflare's listing of ${zone.name} changed between its pages, ${MOST_PASSES} times in a row`,
    fix: "run again when fewer clients write to the zone",
  });
}

async function readPages(api: HttpApi, { id, name }: ZoneId) {
  let [pages, total] = [0, 0];
  const records = await allPages<DnsRecord, number>(async (page = 1) => {
    const { result, result_info } = await api.send({
      action: `list the records of ${name}`,
      path: `/zones/${id}/dns_records`,
      query: { page, per_page: PAGE_SIZE },
      answer: recordPage,
    });
    [pages, total] = [page, result_info.total_count];
    return { items: result, next: page < result_info.total_pages ? page + 1 : undefined };
  });
  return { records, pages, total };
}
