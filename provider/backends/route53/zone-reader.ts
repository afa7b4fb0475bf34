import type { ListResourceRecordSetsRequest, ResourceRecordSet } from "@aws-sdk/client-route-53";
import { allPages, Coalescer, type Name, parseName, setToText } from "../kit";
import { type Api, checkedPage } from "./api";
import { RequestError } from "./failures";
import { createHostedZone, type FoundZone, type HostedZones } from "./hosted-zones";
import { ZoneListing } from "./listing";
import { readName, writeName } from "./spelling";

const SETS_PER_PAGE = 300;
const SETS_PER_NAME = 20;
/** Escapes make it hard to tell where a name sorts, so other names are read with the whole zone. */
const PLAIN_NAME = /^[a-z0-9_.-]+$/;

type Start = Partial<ListResourceRecordSetsRequest>;
type Wanted = readonly Name[] | "all";

/** Reads one zone. Reads that wait together share a listing, which starts after each of them was asked for. */
export class ZoneReader {
  /** Noted when the zone is created, before a write can replace them. */
  assignedServers?: readonly Name[];
  #hosted?: FoundZone;
  readonly #reads = new Coalescer<Wanted, ZoneListing | undefined>(async (reads) => {
    const listing = await this.#list(reads.includes("all") ? "all" : (reads as Name[][]).flat());
    return reads.map(() => listing);
  });

  constructor(
    private readonly zones: HostedZones,
    readonly zone: Name,
  ) {}

  get api(): Api {
    return this.zones.api;
  }

  /** Every type at those names, or nothing if there is no such zone. */
  read(wanted: Wanted): Promise<ZoneListing | undefined> {
    return this.#reads.submit(this.zone, wanted);
  }

  async hostedZone(): Promise<FoundZone | undefined> {
    return (this.#hosted ??= await this.zones.find(this.zone));
  }

  async create(): Promise<void> {
    await createHostedZone(this.api, this.zone);
    const ns = (await this.read([this.zone]))?.get({ name: this.zone, type: "NS" });
    this.assignedServers = ns && setToText(ns).values.map((server) => parseName(server));
  }

  async #list(wanted: Wanted, isRetry = false): Promise<ZoneListing | undefined> {
    const hosted = await this.hostedZone();
    if (!hosted) return undefined;
    const names = wanted === "all" ? undefined : [...new Set(wanted)];
    const byName =
      names && names.length < hosted.setCount / SETS_PER_PAGE && names.every((name) => PLAIN_NAME.test(name));
    const all: ResourceRecordSet[][] = [];
    try {
      for (const name of byName ? names : [undefined]) all.push(await this.#entries(hosted.id, name));
    } catch (error) {
      // The ID may be that of a zone that was deleted since.
      if (isRetry || !(error instanceof RequestError && error.reason === "NoSuchHostedZone")) throw error;
      this.#hosted = await this.zones.find(this.zone, true);
      return this.#hosted && this.#list(wanted, true);
    }
    const entries = all.flat();
    if (!byName) this.#hosted = { ...hosted, setCount: entries.length };
    return new ZoneListing(hosted.id, !byName, entries);
  }

  #entries(HostedZoneId: string, only?: Name): Promise<ResourceRecordSet[]> {
    const belongs = (name?: string) => !only || readName(name) === only;
    const first: Start = only ? { StartRecordName: writeName(only), MaxItems: SETS_PER_NAME } : {};
    return allPages<ResourceRecordSet, Start>(async (start = first) => {
      const page = await this.api.ask(`list ${this.zone}`, (client) =>
        client.listResourceRecordSets({ HostedZoneId, MaxItems: SETS_PER_PAGE, ...start }).then(checkedPage),
      );
      const items = (page.ResourceRecordSets ?? []).filter(({ Name }) => belongs(Name));
      if (!page.IsTruncated || !belongs(page.NextRecordName)) return { items };
      const next = {
        StartRecordName: page.NextRecordName,
        StartRecordType: page.NextRecordType,
        StartRecordIdentifier: page.NextRecordIdentifier,
      };
      return { items, next };
    });
  }
}
