import { sql } from "kysely";
import type { Name } from "../dns/name";
import { listOf } from "./bulk";
import type { Session } from "./dialect";
import { decodeSet } from "./encoding";
import type { FoundSet, SetQuery } from "./store";

export async function findSets(session: Session, query: SetQuery): Promise<FoundSet[]> {
  const { zoneIds, names, types, ownerGroup, sortBy, descending, after, limit } = query;
  const [first, second] = sortBy === "name" ? (["name", "type"] as const) : (["type", "name"] as const);
  const [onlyZone] = zoneIds.length === 1 ? zoneIds : [];
  let select = session.db
    .selectFrom("record_sets")
    .selectAll()
    .orderBy(first, descending ? "desc" : "asc")
    .orderBy(second)
    .limit(limit);
  // With one zone, the primary key gives the order of names.
  select = onlyZone
    ? select.where("zone_id", "=", onlyZone)
    : select.where("zone_id", "in", listOf(session, zoneIds)).orderBy("zone_id");
  if (names)
    select = select.where((row) =>
      row.or(names.map((glob) => sql<boolean>`name like ${likePattern(glob)} escape '!'`)),
    );
  if (types) select = select.where("type", "in", types);
  if (ownerGroup !== undefined) select = select.where("owner_group", "=", ownerGroup);
  if (after) {
    select = select
      .where(first, descending ? "<=" : ">=", after[first])
      .where(
        sql<boolean>`(${sql.ref(first)} <> ${after[first]} or (${sql.ref(second)}, zone_id) > (${after[second]}, ${after.zoneId}))`,
      );
  }
  return (await select.execute()).map((row) => ({
    ...decodeSet(row.name as Name, row.type, row.data),
    zoneId: row.zone_id,
    owner: row.owner,
    ownerGroup: row.owner_group ?? undefined,
  }));
}

export async function countSets({ db }: Session, zoneId: string): Promise<number> {
  const { count } = await db
    .selectFrom("record_sets")
    .select(db.fn.countAll().as("count"))
    .where("zone_id", "=", zoneId)
    .executeTakeFirstOrThrow();
  return Number(count);
}

/** A text column cannot hold NUL, and a name spells it so. */
function likePattern(glob: string): string {
  return glob.replace(/[!%_]/g, "!$&").replace(/\*+/g, "%").replaceAll("\0", "\\000");
}
