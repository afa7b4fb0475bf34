import type { HostedZone as Listed, ListHostedZonesByNameRequest as Start } from "@aws-sdk/client-route-53";
import { allPages, groupBy, type Name } from "../kit";
import { type Api, checkedPage } from "./api";
import { readName, writeName } from "./spelling";

const LOOKUPS_BEFORE_SWEEP = 3;
/** Longer than a plan of a thousand zones takes. */
const KEPT_MS = 300_000;

/**
 * An account's hosted zones by name. A look-up brings a page of a hundred, whose other zones serve later ones. After a
 * few, each also reads one more page of the whole list: a few zones never cost the account, and many no more than twice it.
 */
export class ZoneDirectory {
  readonly #seen = new Map<Name, Listed[]>();
  #since = performance.now();
  #lookups = 0;
  /** Where the reading of the whole list goes on, until it ends. */
  #sweep?: Start = {};
  #queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly api: Api) {}

  all(): Promise<Listed[]> {
    return allPages<Listed, Start>((start = {}) => this.#page("list the hosted zones", start));
  }

  /** The zones of this name. An earlier page answers for a name only once, and only with zones that `suffice`. */
  named(zone: Name, suffice: (zones: Listed[]) => boolean): Promise<Listed[]> {
    // In turn, since one page may answer all who wait.
    const found = this.#queue.then(() => this.#find(zone, suffice));
    this.#queue = found.catch(() => undefined);
    return found;
  }

  async #find(zone: Name, suffice: (zones: Listed[]) => boolean): Promise<Listed[]> {
    if (performance.now() - this.#since > KEPT_MS) this.#forget();
    const action = `look for ${zone}`;
    if (!this.#seen.has(zone) && ++this.#lookups > LOOKUPS_BEFORE_SWEEP && this.#sweep)
      this.#sweep = await this.#note(action, this.#sweep);
    const seen = this.#seen.get(zone);
    this.#seen.delete(zone);
    if (seen && suffice(seen)) return seen;
    await this.#note(action, { DNSName: writeName(zone) });
    const fresh = this.#seen.get(zone) ?? [];
    this.#seen.delete(zone);
    return fresh;
  }

  /** Notes a page's names, but none with only some of its zones. Gives the name to go on from. */
  async #note(action: string, first: Start): Promise<Start | undefined> {
    let rest: Start | undefined;
    const zones = await allPages<Listed, Start>(async (start = first) => {
      const { items, next } = await this.#page(action, start);
      const nextName = next && readName(next.DNSName);
      if (nextName && readName(items[0]?.Name) === nextName) return { items, next };
      rest = next && { DNSName: next.DNSName };
      return { items: items.filter(({ Name }) => readName(Name) !== nextName) };
    });
    for (const [name, named] of groupBy(zones, ({ Name }) => readName(Name))) this.#seen.set(name, named);
    return rest;
  }

  async #page(action: string, start: Start): Promise<{ items: Listed[]; next?: Start }> {
    const page = await this.api.ask(action, (client) =>
      client.listHostedZonesByName(start).then(checkedPage),
    );
    const next = { DNSName: page.NextDNSName, HostedZoneId: page.NextHostedZoneId };
    return { items: page.HostedZones ?? [], next: page.IsTruncated ? next : undefined };
  }

  #forget(): void {
    this.#seen.clear();
    this.#since = performance.now();
    this.#lookups = 0;
    this.#sweep = {};
  }
}
