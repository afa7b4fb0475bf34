import type { AzureConfig } from "../../model/backend-settings/azure";
import {
  allPages,
  type ApiRequest,
  type HostContext,
  HttpApi,
  type Name,
  parseName,
  RateLimit,
  z,
} from "../kit";
import { type Api, PRIVATE, PUBLIC } from "./apis";
import { tokenSource } from "./credentials";
import { explain } from "./failures";

const RESOURCE_MANAGER = "https://management.azure.com";
/** With some slack, since requests do not arrive as evenly as they leave. */
const MINUTE_MS = 62_000;
/** Writes are spread out, so that no long wait falls between the delete and the write of a swap. */
const WRITE_SPANS = 20;

type Operation = keyof Api["perMinute"];

/** One resource group's public or private zones, through Resource Manager. */
export class ResourceGroup {
  readonly api: Api;
  /** The zones that this process created. */
  readonly created = new Set<Name>();
  readonly #http: HttpApi;
  /** Resource Manager's buckets hold 250 reads and 200 writes, and gain 25 and 10 a second. */
  readonly #reads = new RateLimit(200, 8000);
  readonly #writes = new RateLimit(10, 1000);
  readonly #zoneLimits = new Map<Name, Record<Operation, RateLimit>>();

  constructor(
    readonly config: AzureConfig,
    { secret }: HostContext,
  ) {
    const { endpoint = RESOURCE_MANAGER, subscription, resourceGroup, token } = config;
    const root = endpoint.replace(/\/$/, "");
    let given: string | undefined;
    const accessToken =
      token === undefined ? tokenSource(`${root}/.default`) : () => (given ??= secret(token));
    this.api = config.private ? PRIVATE : PUBLIC;
    const group = `subscriptions/${subscription}/resourceGroups/${encodeURIComponent(resourceGroup)}`;
    this.#http = new HttpApi({
      service: this.api.title,
      baseUrl: `${root}/${group}/providers/Microsoft.Network/${this.api.zones}`,
      headers: async () => ({ authorization: `Bearer ${(await accessToken()).trim()}` }),
      explain: (status, body) => explain(status, body, config),
    });
  }

  async zoneNames(): Promise<Name[]> {
    const zones = await this.list("list the zones", "", z.object({ name: z.string() }));
    return zones.map(({ name }) => parseName(name));
  }

  list<Item>(action: string, path: string, item: z.ZodType<Item>, zone?: Name): Promise<Item[]> {
    const answer = z.object({ value: z.array(item), nextLink: z.string().nullish() });
    return allPages(async (link) => {
      await this.#turn("lists", zone);
      // A link to the next page has its own query.
      const query = link ? {} : { "api-version": this.api.version, $top: zone && 500 };
      const { value, nextLink } = await this.#http.send({ action, path: link ?? path, query, answer });
      return { items: value, next: nextLink || undefined };
    });
  }

  async send<Answer>(zone: Name, request: ApiRequest<Answer>): Promise<Answer> {
    await this.#turn(request.method ? "writes" : "gets", zone);
    return this.#http.send({ ...request, query: { "api-version": this.api.version } });
  }

  async #turn(operation: Operation, zone: Name | undefined): Promise<void> {
    if (this.config.pace === false) return;
    if (zone) await this.#limitsOf(zone)[operation].turn();
    await (operation === "writes" ? this.#writes : this.#reads).turn();
  }

  #limitsOf(zone: Name): Record<Operation, RateLimit> {
    const { lists, gets, writes } = this.api.perMinute;
    const limits = this.#zoneLimits.get(zone) ?? {
      lists: new RateLimit(lists, MINUTE_MS),
      gets: new RateLimit(gets, MINUTE_MS),
      writes: new RateLimit(writes / WRITE_SPANS, MINUTE_MS / WRITE_SPANS),
    };
    this.#zoneLimits.set(zone, limits);
    return limits;
  }
}
