import { groupBy } from "../../base/group-by";
import type { Name } from "../../dns/name";

/** So many zones are asked for by name. For more, a listing of all is cheaper. */
const MOST_BY_NAME = 5;
const FRESH_MS = 300_000;

interface Memory<Zone> {
  readonly since: number;
  readonly found: Map<Name, Zone[]>;
  asked: number;
  listed?: Promise<void>;
}

/** Finds an account's zones by name, for a host that addresses them by ID. Many zones share one listing. */
export class ZoneDirectory<Zone extends { readonly id: string }> {
  #recent = newMemory<Zone>();

  /** `list` gives the zones of one name, or all. */
  constructor(
    private readonly list: (name?: Name) => Promise<Zone[]>,
    private readonly nameOf: (zone: Zone) => Name,
  ) {}

  async named(name: Name): Promise<Zone[]> {
    if (Date.now() - this.#recent.since > FRESH_MS) this.#recent = newMemory();
    const recent = this.#recent;
    if (!recent.found.has(name) && ++recent.asked > MOST_BY_NAME) {
      await (recent.listed ??= this.list().then(
        (zones) => this.remember(zones),
        (error: unknown) => {
          recent.listed = undefined;
          throw error;
        },
      ));
    }
    // A listing may be old or have skipped a zone, so only the name's own answer says that it is missing.
    if (!this.#recent.found.has(name)) this.remember(await this.list(name));
    return this.#recent.found.get(name) ?? [];
  }

  /** These replace what was known of their names. */
  remember(zones: readonly Zone[]): void {
    // A zone can be on two pages of a listing that changed meanwhile.
    const distinct = new Map(zones.map((zone) => [zone.id, zone])).values();
    for (const [name, named] of groupBy(distinct, this.nameOf)) this.#recent.found.set(name, named);
  }

  forget(name: Name): void {
    this.#recent.found.delete(name);
  }
}

function newMemory<Zone>(): Memory<Zone> {
  return { since: Date.now(), found: new Map(), asked: 0 };
}
