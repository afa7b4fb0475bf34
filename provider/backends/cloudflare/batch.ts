import { optionsOf, type Rdata, type RecordSet, type SetChange, withoutOptions } from "../kit";
import { AUTOMATIC, type Contents } from "./contents";
import type { DnsRecord } from "./records";
import { fromValue, toValue, withoutLastDot } from "./spelling";

type Fields = ReturnType<typeof fieldsOf>;

/** Cloudflare runs the lists in this order, as one transaction. */
interface Batch {
  readonly deletes: { id: string }[];
  readonly patches: (Partial<Fields> & { id: string })[];
  readonly posts: Fields[];
}

/** A patch leaves a record's comment, tags and settings, so a new value takes over the record of one that goes. */
export function composeBatch(changes: readonly SetChange[], contents: Contents): Batch {
  const batch: Batch = { deletes: [], patches: [], posts: [] };
  for (const change of changes) {
    const { type, after } = change;
    const wanted = new Map(after?.rdata.map((rdata) => [withoutOptions(rdata), fieldsOf(after, rdata)]));
    const spare: DnsRecord[] = [];
    for (const record of contents.recordsOf(change).toSorted((a, b) => notesOn(b) - notesOn(a))) {
      const rdata = fromValue(type, record);
      const fields = wanted.get(rdata);
      wanted.delete(rdata);
      if (!fields) spare.push(record);
      else if (fields.ttl !== record.ttl || fields.proxied !== (record.proxied ?? false))
        batch.patches.push({ id: record.id, ...fields });
    }
    for (const fields of wanted.values()) {
      const record = spare.shift();
      if (record) batch.patches.push({ id: record.id, ...fields });
      else batch.posts.push(fields);
    }
    for (const { id } of spare) batch.deletes.push({ id });
  }
  return batch;
}

/** How many entries of a batch the change takes. */
export function entriesFor({ before, after }: SetChange): number {
  const [old, next] = [new Set(before?.rdata), after?.rdata ?? []];
  const keepsTtl = before?.ttl === after?.ttl && before?.otherTtl === undefined;
  const untouched = keepsTtl ? next.filter((rdata) => old.has(rdata)).length : 0;
  return Math.max(old.size, next.length) - untouched;
}

function fieldsOf(set: RecordSet, rdata: Rdata) {
  const { proxied = false, autoTtl } = optionsOf(rdata) ?? {};
  const ttl = autoTtl ? AUTOMATIC : set.ttl;
  return {
    name: withoutLastDot(set.name),
    type: set.type,
    ttl,
    proxied,
    ...toValue(set, withoutOptions(rdata)),
  };
}

/** Where fewer values come than go, the records with notes are those that stay. */
function notesOn({ comment, tags }: DnsRecord): number {
  return (comment ? 1 : 0) + (tags?.length ?? 0);
}
