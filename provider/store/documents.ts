import { sql } from "kysely";
import { chunksOf, listOf, selectRows } from "./bulk";
import type { Session } from "./dialect";
import type { Collection, DocumentQuery, Listed } from "./store";

/** Writers take turns, so serials rise in the order of commits. */
const NEXT_SERIAL = sql<number>`(select coalesce(max(serial), 0) + 1 from documents)`;

export async function readDocuments<Body>(
  session: Session,
  { kind }: Collection<Body>,
  query: DocumentQuery,
): Promise<Listed<Body>[]> {
  const { ids, parent, containing, from, limit, oldestFirst } = query;
  let select = session.db
    .selectFrom("documents")
    .select(["serial", "body"])
    .where("kind", "=", kind)
    // An order that an index has would make the database walk all of that index, and not look the ids up.
    .orderBy(ids ? sql`serial + 0` : "serial", oldestFirst ? "asc" : "desc");
  if (ids) select = select.where("id", "in", listOf(session, ids.map(asKey)));
  if (parent !== undefined) select = select.where("parent", "=", asKey(parent));
  if (containing !== undefined) {
    const pattern = `%${asKey(containing).replace(/[!%_]/g, "!$&")}%`;
    select = select.where(sql<boolean>`body like ${pattern} escape '!'`);
  }
  if (from !== undefined)
    select = select.where("serial", oldestFirst ? ">=" : "<=", Math.min(from, 2 ** 31 - 1));
  if (limit !== undefined) select = select.limit(limit);
  return (await select.execute()).map(({ serial, body }) => ({ serial, body: JSON.parse(body) as Body }));
}

export async function countDocuments<Body>({ db }: Session, { kind }: Collection<Body>): Promise<number> {
  const select = db.selectFrom("documents").select(db.fn.countAll().as("count")).where("kind", "=", kind);
  return Number((await select.executeTakeFirstOrThrow()).count);
}

export async function putDocument<Body>(
  { db }: Session,
  { kind, keysOf }: Collection<Body>,
  document: Body,
): Promise<void> {
  const { id, parent = "" } = keysOf(document);
  const values = { parent: asKey(parent), body: JSON.stringify(document) };
  await db
    .insertInto("documents")
    .values({ serial: NEXT_SERIAL, kind, id: asKey(id), ...values })
    .onConflict((conflict) => conflict.columns(["kind", "id"]).doUpdateSet(values))
    .execute();
}

export async function addDocuments<Body>(
  session: Session,
  { kind, keysOf }: Collection<Body>,
  documents: Iterable<Body>,
) {
  const { db } = session;
  for await (const chunk of chunksOf(documents)) {
    const { next } = await db.selectNoFrom(NEXT_SERIAL.as("next")).executeTakeFirstOrThrow();
    const rows = chunk.map((document, index) => {
      const { id, parent = "" } = keysOf(document);
      return [next + index, kind, asKey(id), asKey(parent), JSON.stringify(document)];
    });
    const columns = ["serial", "kind", "id", "parent", "body"] as const;
    await db
      .insertInto("documents")
      .columns(columns)
      .expression(selectRows(session, rows, 1))
      .execute();
  }
}

export async function deleteDocuments<Body>(
  session: Session,
  { kind }: Collection<Body>,
  which: { ids: readonly string[] } | { parent: string },
) {
  const query = session.db.deleteFrom("documents").where("kind", "=", kind);
  await (
    "ids" in which
      ? query.where("id", "in", listOf(session, which.ids.map(asKey)))
      : query.where("parent", "=", asKey(which.parent))
  ).execute();
}

/** A text column cannot hold NUL. */
function asKey(text: string): string {
  return text.replaceAll("\0", "\\0");
}
