import { type Expression, expressionBuilder, sql, type SqlBool } from "kysely";
import type { Name } from "../dns/name";
import type { SetFilter } from "../model/set-filter";
import { partPatterns, startPattern } from "./base64-patterns";
import { listOf, readRows } from "./bulk";
import type { Session } from "./dialect";
import { decodeSet } from "./encoding";
import type { FoundSet, SetQuery } from "./store";
import type { Tables } from "./tables";

const COLUMNS = ["zone_id", "name", "type", "data", "owner", "owner_group"] as const;
type Row = [
  zoneId: string,
  name: Name,
  type: string,
  data: string,
  owner: string | null,
  group: string | null,
];

const row = expressionBuilder<Tables, "record_sets">();

export async function findSets(session: Session, query: SetQuery): Promise<FoundSet[]> {
  const { zoneIds, names, types, ownerGroup, filters = [], sortBy, descending, after, limit } = query;
  const [first, second] = sortBy === "name" ? (["name", "type"] as const) : (["type", "name"] as const);
  const [onlyZone] = zoneIds.length === 1 ? zoneIds : [];
  let select = session.db
    .selectFrom("record_sets")
    .select(COLUMNS)
    .orderBy(first, descending ? "desc" : "asc")
    .orderBy(second)
    .limit(limit);
  // With one zone, the primary key gives the order of names.
  select = onlyZone
    ? select.where("zone_id", "=", onlyZone)
    : select.where("zone_id", "in", listOf(session, zoneIds)).orderBy("zone_id");
  const own = [{ types, ownerGroups: ownerGroup === undefined ? undefined : [ownerGroup] }];
  for (const choices of [own, ...(names ? [names.map((glob) => ({ glob }))] : []), ...filters])
    select = select.where(row.or(choices.map((filter) => passes(session, filter))));
  if (after) {
    select = select
      .where(first, descending ? "<=" : ">=", after[first])
      .where(
        sql<boolean>`(${sql.ref(first)} <> ${after[first]} or (${sql.ref(second)}, zone_id) > (${after[second]}, ${after.zoneId}))`,
      );
  }
  return (await readRows<Row>(session, select, COLUMNS)).map(([zoneId, name, type, data, owner, group]) => {
    const { ttl, rdata } = decodeSet(name, type, data);
    return { zoneId, name, type, ttl, rdata, owner, ownerGroup: group ?? undefined };
  });
}

export async function countSets({ db }: Session, zoneId: string): Promise<number> {
  const { count } = await db
    .selectFrom("record_sets")
    .select(db.fn.countAll().as("count"))
    .where("zone_id", "=", zoneId)
    .executeTakeFirstOrThrow();
  return Number(count);
}

/** The cheap tests come first. */
function passes(session: Session, filter: SetFilter): Expression<SqlBool> {
  const { zoneIds, names, glob, types, ownerGroups, dataStart, dataPart, dataLongerThan } = filter;
  const { dialect } = session;
  const groups = ownerGroups?.filter((group) => group !== null);
  const unowned = ownerGroups?.includes(null) ? [row("owner_group", "is", null)] : [];
  const tests = [
    types && (types.length > 0 ? row("type", "in", types) : row.or([])),
    zoneIds && row("zone_id", "in", listOf(session, zoneIds)),
    names && row("name", "in", listOf(session, names)),
    groups && row.or([...unowned, row("owner_group", "in", listOf(session, groups))]),
    glob !== undefined && sql<boolean>`name like ${likePattern(glob)} escape '!'`,
    dataLongerThan !== undefined && sql<boolean>`length(data) > ${Math.floor((dataLongerThan * 4) / 3)}`,
    dataStart && dialect.holdsAny(row.ref("data"), [startPattern(dataStart)]),
    dataPart && dialect.holdsAny(row.ref("data"), partPatterns(dataPart)),
  ];
  return row.and(tests.filter((test) => !!test));
}

/** A text column cannot hold NUL, and a name spells it so. */
function likePattern(glob: string): string {
  return glob.replace(/[!%_]/g, "!$&").replace(/\*+/g, "%").replaceAll("\0", "\\000");
}
