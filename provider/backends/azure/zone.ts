import { backOff, BackendError, conflictOn, type HostedZone, type HostZone, type Listing } from "../kit";
import { type Name, parseName, problemsOf, RequestFailure, sameSet, type SetChange, SetMap } from "../kit";
import { type SetRef, WriteError, z } from "../kit";
import { absenceIn } from "./failures";
import { refusalOf } from "./refusals";
import type { ResourceGroup } from "./resource-group";
import { labelOf, writeSet } from "./spelling";
import { listingOf, refOf, type StoredSet, storedSetSchema } from "./stored-set";

/** Up to this many sets are asked for one by one, since a zone takes few listings a minute. */
const MOST_GETS = 10;
const MOST_SENDS = 3;
/** About three minutes. A private zone takes half of one. */
const MOST_CREATION_ROUNDS = 35;

const zoneSchema = z.object({
  id: z.string(),
  properties: z.object({ nameServers: z.array(z.string()).nullish() }),
});

type Seen = SetRef & { readonly stored: StoredSet };

export class Zone implements HostZone {
  /** Each set as it was last read or written. Its ETag stands for those data. */
  #seen = new SetMap<Seen>();
  /** An undo gives these their metadata back. */
  readonly #deleted = new SetMap<Seen>();

  constructor(
    private readonly group: ResourceGroup,
    private readonly name: Name,
  ) {}

  async readZone(): Promise<Listing | undefined> {
    const { group, name } = this;
    const sets = await group
      .list(`read ${name}`, `${this.#path()}/${group.api.sets}`, storedSetSchema, name)
      .catch((error: unknown) => void absenceIn(error));
    this.#seen = new SetMap(sets?.map((stored) => ({ ...refOf(stored, name), stored })));
    return sets && listingOf(sets, name, group.api);
  }

  async readSets(refs: readonly SetRef[], { wholeNames = false } = {}): Promise<Listing | undefined> {
    const { api } = this.group;
    const wanted = refs.filter((ref) => ref.type in api.records && labelOf(ref, this.name));
    if (wholeNames || wanted.length === 0 || wanted.length > MOST_GETS) return this.readZone();
    const sets: StoredSet[] = [];
    for (const ref of wanted) {
      const found = await this.#get(ref);
      if (found === "noZone") return undefined;
      if (found) sets.push(found);
    }
    return listingOf(sets, this.name, api);
  }

  refusals(changes: readonly SetChange[]) {
    return changes.flatMap((change) => refusalOf(change, this.name, this.group) ?? []);
  }

  /** An ETag also changes with a set's metadata, and a conditional write can safely be sent again. */
  async apply([change]: readonly SetChange[]): Promise<void> {
    if (!change) return;
    let lost: RequestFailure | undefined;
    try {
      if (!this.#holds(change, "before")) await this.#get(change);
      for (let sends = 0; sends < MOST_SENDS && this.#holds(change, "before"); sends++) {
        try {
          return await this.#write(change);
        } catch (error) {
          if (!(error instanceof RequestFailure) || error.outcome === "notApplied") throw error;
          if (error.kind === "lost") lost = error;
        }
        await this.#get(change);
        if (lost && this.#holds(change, "after")) return;
      }
    } catch (error) {
      if (!lost) throw new WriteError("notApplied", problemsOf(error));
    }
    throw lost ?? conflictOn([change]);
  }

  async create(): Promise<void> {
    const { group, name } = this;
    const [headers, body] = [{ "if-none-match": "*" }, { location: "global" }];
    const action = `create ${name}`;
    await group.send(name, { action, method: "PUT", path: this.#path(), headers, body, answer: z.unknown() });
    group.created.add(name);
    for (let round = 0; round < MOST_CREATION_ROUNDS; round++) {
      if (typeof (await this.#get({ name, type: "SOA" })) === "object") return;
      await backOff(round);
    }
    const message = `${group.api.title} has not finished creating ${name}`;
    throw new BackendError({ code: "Timeout", message, fix: "look in its activity log, and run again" });
  }

  async hostedZone(): Promise<HostedZone | undefined> {
    const { group, name } = this;
    const zone = await group
      .send(name, { action: `read ${name}`, path: this.#path(), answer: zoneSchema })
      .catch((error: unknown) => void absenceIn(error));
    const servers = group.created.has(name) ? zone?.properties.nameServers : undefined;
    const assignedServers = servers?.map((server) => parseName(server));
    return zone && { id: zone.id.toLowerCase(), isPrivate: group.config.private ?? false, assignedServers };
  }

  /** Whether the set was last seen as that side of the change. One that is set apart is neither. */
  #holds(change: SetChange, side: "before" | "after"): boolean {
    const stored = this.#seen.get(change)?.stored;
    if (!stored) return !change[side];
    const set = listingOf([stored], this.name, this.group.api).get(change);
    return !!set && sameSet(set, change[side]);
  }

  async #get({ name, type }: SetRef): Promise<StoredSet | "noZone" | undefined> {
    const ref = { name, type };
    try {
      const request = { action: `read ${name} ${type}`, path: this.#path(ref), answer: storedSetSchema };
      const stored = await this.group.send(this.name, request);
      this.#seen.put({ ...ref, stored });
      return stored;
    } catch (error) {
      const code = absenceIn(error);
      this.#seen.delete(ref);
      return code === "NotFound" && type !== "SOA" ? undefined : "noZone";
    }
  }

  async #write({ name, type, after }: SetChange): Promise<void> {
    const ref = { name, type };
    const seen = this.#seen.get(ref);
    const headers: Record<string, string> = seen
      ? { "if-match": seen.stored.etag }
      : { "if-none-match": "*" };
    const request = {
      action: `${after ? "write" : "delete"} ${name} ${type}`,
      path: this.#path(ref),
      headers,
    };
    if (!after) {
      if (seen) this.#deleted.put(seen);
      await this.group.send(this.name, { ...request, method: "DELETE", answer: z.literal("") });
      return this.#seen.delete(ref);
    }
    const former = (seen ?? this.#deleted.get(ref))?.stored.properties;
    const properties = {
      ...writeSet(after, this.group.api, former),
      metadata: former?.metadata ?? undefined,
    };
    const put = { ...request, method: "PUT", body: { properties }, answer: storedSetSchema } as const;
    this.#seen.put({ ...ref, stored: await this.group.send(this.name, put) });
  }

  #path(set?: SetRef): string {
    if (!/^(?:[\w-]+\.){2,}$/.test(this.name)) {
      throw new BackendError({
        code: "ZoneNotServed",
        message: `Azure takes no zone named ${this.name}`,
        fix: "use two or more labels of letters, digits, - and _, and - for the / of a classless reverse zone",
      });
    }
    const zone = `/${this.name.slice(0, -1)}`;
    if (!set) return zone;
    const label = labelOf(set, this.name);
    if (label) return `${zone}/${set.type}/${label}`;
    throw new BackendError({ code: "UnsupportedChange", message: `Azure takes no set named ${set.name}` });
  }
}
