import { Refusal } from "../../server/refusal";
import type { Collection, ServerReader } from "../../store/server-store";

/** A request's query parameters. */
export class Query {
  readonly #parameters: URLSearchParams;

  constructor(url: string) {
    this.#parameters = new URLSearchParams(url.split("?").slice(1).join("?"));
  }

  text(name: string): string | undefined {
    return this.#parameters.get(name) ?? undefined;
  }

  flag(name: string, fallback = false): boolean {
    const text = this.text(name)?.toLowerCase() ?? String(fallback);
    if (text === "true" || text === "false") return text === "true";
    throw new Refusal("invalid", `The query parameter '${name}' must be true or false`);
  }

  integer(name: string): number | undefined {
    const text = this.text(name);
    if (text === undefined || /^-?\d{1,10}$/.test(text)) return text === undefined ? undefined : Number(text);
    throw new Refusal("invalid", `The query parameter '${name}' must be a whole number`);
  }

  maxItems(most = 100): number {
    const count = this.integer("maxItems") ?? 100;
    if (count > 0 && count <= most) return count;
    throw new Refusal(
      "invalid",
      `maxItems was ${count}, maxItems must be between 0 exclusive and ${most} inclusive`,
    );
  }
}

/** The first `maxItems` of what follows the last page, and the cursor of the last one if more are left. */
export function pageOf<Item>(
  remaining: readonly Item[],
  maxItems: number,
  cursorOf: (item: Item) => string,
): { items: Item[]; nextId?: string } {
  const items = remaining.slice(0, maxItems);
  const last = items.at(-1);
  return { items, nextId: last !== undefined && remaining.length > maxItems ? cursorOf(last) : undefined };
}

/** A page of a change log, newest first. Its cursor is a serial, so new entries do not shift later pages. */
export async function logPage<Body>(
  reader: ServerReader,
  collection: Collection<Body>,
  { parent, startFrom, maxItems }: { parent?: string; startFrom?: number; maxItems: number },
  keep: (entry: Body) => boolean = () => true,
): Promise<{ items: Body[]; nextId?: number }> {
  const items: Body[] = [];
  for (let from = startFrom || undefined; ;) {
    const listed = await reader.documents(collection, { parent, from, limit: maxItems + 1 });
    for (const { serial, body } of listed.filter(({ body }) => keep(body))) {
      if (items.length === maxItems) return { items, nextId: serial };
      items.push(body);
    }
    if (listed.length <= maxItems) return { items };
    from = (listed.at(-1)?.serial ?? 0) - 1;
  }
}
