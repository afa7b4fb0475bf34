import { UserError } from "../../base/problems";

export interface Page<Item, Cursor> {
  readonly items: readonly Item[];
  /** Absent, null or empty on the last page. */
  readonly next?: Cursor | null;
}

/** The items of every page. The first is read without a cursor. */
export async function allPages<Item, Cursor = string>(
  read: (cursor: Cursor | undefined) => Promise<Page<Item, Cursor>>,
): Promise<Item[]> {
  const all: Item[] = [];
  const seen = new Set<string>();
  let cursor: Cursor | undefined;
  do {
    const { items, next } = await read(cursor);
    for (const item of items) all.push(item);
    cursor = next === null || next === "" ? undefined : next;
  } while (cursor !== undefined && seen.size < seen.add(JSON.stringify(cursor)).size);
  if (cursor === undefined) return all;
  const message = "the host's listing came back to a page that it had already given";
  throw new UserError({ code: "InvalidAnswer", message, fix: "run again" });
}
