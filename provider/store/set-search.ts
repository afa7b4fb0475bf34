import { type Expression, expressionBuilder, sql, type SqlBool } from "kysely";
import type { Name } from "../dns/name";
import type { RecordType } from "../dns/record-set";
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
  const { zoneIds, zoneParts = [], filters = [] } = query;
  let select: Expression<unknown> = selectSets(session, query);
  // Apart, each reads only its own zones, and need not look every row's zone up in a list.
  if (zoneParts.length > 0) {
    const selects = [{ zoneIds, filters: [{}] }, ...zoneParts].map((part) => {
      const own = selectSets(session, {
        ...query,
        zoneIds: part.zoneIds,
        filters: [...filters, part.filters],
      });
      return sql`select * from ${own} as part`;
    });
    select = sql`(${sql.join(selects, sql` union all `)} order by ${orderOf(query)}, zone_id limit ${query.limit})`;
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

function selectSets(session: Session, query: SetQuery) {
  const { zoneIds, names, types, ownerGroup, filters = [], descending, after, limit } = query;
  let select = session.db.selectFrom("record_sets").select(COLUMNS).orderBy(orderOf(query)).limit(limit);
  const own = [{ types, ownerGroups: ownerGroup === undefined ? undefined : [ownerGroup] }];
  for (const choices of [own, names?.map((glob) => ({ glob })) ?? [{}], ...filters])
    select = select.where(row.or(choices.map((filter) => passes(session, filter))));
  // With one zone, the primary key gives the order of names.
  if ("except" in zoneIds || zoneIds.length !== 1) select = select.orderBy("zone_id");
  select =
    "except" in zoneIds
      ? select.where("zone_id", "not in", listOf(session, zoneIds.except))
      : select.where("zone_id", "in", listOf(session, zoneIds));
  if (!after) return select;
  const [first, second] = keysOf(query);
  return select
    .where(first, descending ? "<=" : ">=", after[first])
    .where(
      sql<boolean>`(${sql.ref(first)} <> ${after[first]} or (${sql.ref(second)}, zone_id) > (${after[second]}, ${after.zoneId}))`,
    );
}

function keysOf({ sortBy }: SetQuery) {
  return sortBy === "name" ? (["name", "type"] as const) : (["type", "name"] as const);
}

function orderOf(query: SetQuery) {
  const [first, second] = keysOf(query);
  return sql`${sql.ref(first)} ${query.descending ? sql`desc` : sql`asc`}, ${sql.ref(second)}`;
}

/** The cheap tests come first. */
function passes(session: Session, filter: SetFilter): Expression<SqlBool> {
  const { zoneIds, atApex, glob, types, ownerGroups, dataStart, dataPart, dataLongerThan } = filter;
  const { dialect } = session;
  const groups = ownerGroups?.filter((group) => group !== null);
  const unowned = ownerGroups?.includes(null) ? [row("owner_group", "is", null)] : [];
  const tests = [
    types && isOfType(types),
    zoneIds && row("zone_id", "in", listOf(session, zoneIds)),
    atApex && row("name", "in", session.db.selectFrom("zones").select("zones.name")),
    groups && row.or([...unowned, row("owner_group", "in", listOf(session, groups))]),
    glob !== undefined && sql<boolean>`name like ${likePattern(glob)} escape '!'`,
    dataLongerThan !== undefined && sql<boolean>`length(data) > ${Math.floor((dataLongerThan * 4) / 3)}`,
    dataStart && dialect.holdsAny(row.ref("data"), [startPattern(dataStart)]),
    dataPart && dialect.holdsAny(row.ref("data"), partPatterns(dataPart)),
  ];
  return row.and(tests.filter((test) => !!test));
}

/** SQLite looks a list up in a table of its own, which a comparison spares most rows: A and AAAA sort first. */
function isOfType(types: readonly RecordType[]): Expression<SqlBool> {
  if (types.length <= 2) return row.or(types.map((type) => row("type", "=", type)));
  return row.and([
    row(
      "type",
      ">=",
      types.reduce((a, b) => (a < b ? a : b)),
    ),
    row("type", "in", types),
  ]);
}

/** A text column cannot hold NUL, and a name spells it so. */
function likePattern(glob: string): string {
  return glob.replace(/[!%_]/g, "!$&").replace(/\*+/g, "%").replaceAll("\0", "\\000");
}
