import type { HostedZone, HttpApi, Name, SetRef } from "../kit";
import { Listing, parseName, RequestFailure } from "../kit";
import { TYPES } from "./abilities";
import { listerOf } from "./lister";
import type { ManagedZones } from "./managed-zones";
import { fromRrset, type Rrset, rrsetSchema } from "./rrset";

const listRrsets = listerOf("dns#resourceRecordSetsListResponse", "rrsets", rrsetSchema);

/** Each name takes a request, so more than these are read with the whole zone. */
const MOST_NAMES = 3;
/** The server may spell any other name in a way of its own. */
const PLAIN_NAME = /^[a-z0-9_.*-]+$/;

/** Reads one zone. */
export class ZoneReader {
  /** By name, the sets as they were last listed. A deletion must repeat the server's own spelling. */
  readonly #spellings = new Map<Name, Rrset[]>();

  constructor(
    private readonly api: HttpApi,
    private readonly zones: ManagedZones,
    readonly zone: Name,
    private readonly mayCreate: boolean,
  ) {}

  /** Every type at those names, or the whole zone. A missing zone is an error, unless it may be created. */
  async read(refs?: readonly SetRef[]): Promise<Listing | undefined> {
    const names = refs && [...new Set(refs.map(({ name }) => name))];
    const areFew = names && names.length <= MOST_NAMES && names.every((name) => PLAIN_NAME.test(name));
    const readIn = async (found?: HostedZone) => {
      if (found) return this.#list(found, areFew ? names : undefined);
      if (this.mayCreate && this.zones.canCreate) return undefined;
      throw this.zones.missing(this.zone);
    };
    const found = await this.zones.find(this.zone);
    return readIn(found).catch(async (error: unknown) => {
      if (!(error instanceof RequestFailure && error.answer.status === 404)) throw error;
      return readIn(await this.zones.find(this.zone, { afresh: true }));
    });
  }

  spellingOf({ name, type }: SetRef): Rrset | undefined {
    return this.#spellings.get(name)?.find((rrset) => rrset.type === type);
  }

  /** In the API. */
  async path(): Promise<string> {
    const found = await this.zones.find(this.zone);
    if (!found) throw this.zones.missing(this.zone);
    return pathOf(found);
  }

  async #list(found: HostedZone, names?: readonly Name[]): Promise<Listing> {
    const rrsets = await Promise.all((names ?? [undefined]).map((name) => this.#rrsets(found, name)));
    if (!names) this.#spellings.clear();
    for (const name of names ?? []) this.#spellings.delete(name);
    const listing = new Listing();
    for (const rrset of rrsets.flat()) {
      const ref = { name: parseName(rrset.name), type: rrset.type };
      const reason = whyUnmanaged(rrset);
      if (reason) listing.setApart(ref, reason, "manage it with Google's own tools");
      else listing.add(ref, () => fromRrset(rrset));
      if (listing.has(ref)) this.#spellings.set(ref.name, [...(this.#spellings.get(ref.name) ?? []), rrset]);
    }
    return listing;
  }

  #rrsets(found: HostedZone, name?: Name): Promise<Rrset[]> {
    const action = `list ${this.zone}`;
    return listRrsets(this.api, { action, path: `${pathOf(found)}/rrsets`, query: { name } });
  }
}

/** By its ID, since its name can pass to another zone. */
function pathOf({ id }: HostedZone): string {
  return `/managedZones/${id}`;
}

function whyUnmanaged({ type, rrdatas, routingPolicy }: Rrset): string | undefined {
  if (routingPolicy) return "is under a routing policy";
  if (!TYPES.includes(type)) return "is of a type that dnsform does not manage on Cloud DNS";
  return rrdatas.length > 0 ? undefined : "is listed without values";
}
