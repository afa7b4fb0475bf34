import { allPages, BackendError, type HttpApi, type Name, parseName, z, ZoneDirectory } from "../kit";
import { answerOf, pageOf } from "./api";
import { withoutLastDot } from "./spelling";

const PAGE_SIZE = 50;

const zoneSchema = z.object({
  id: z.string().regex(/^\w+$/),
  name: z.string(),
  type: z.string().nullish(),
  status: z.string().nullish(),
  account: z.object({ id: z.string().nullish() }).nullish(),
  plan: z.object({ legacy_id: z.string().nullish() }).nullish(),
  name_servers: z.array(z.string()).nullish(),
  vanity_name_servers: z.array(z.string()).nullish(),
});
const zonePage = pageOf(zoneSchema);

export type Zone = z.infer<typeof zoneSchema>;

/** The zones that the credentials reach. */
export class Zones {
  readonly #directory = new ZoneDirectory<Zone>(
    (name) => this.#list(name),
    ({ name }) => parseName(name),
  );

  constructor(
    private readonly api: HttpApi,
    private readonly account: string | undefined,
  ) {}

  /** The account that new zones go to. */
  get home(): string | undefined {
    return this.account ?? (process.env.CLOUDFLARE_ACCOUNT_ID || undefined);
  }

  async names(): Promise<Name[]> {
    return [...new Set((await this.#list()).map(({ name }) => parseName(name)))];
  }

  async find(name: Name): Promise<Zone | undefined> {
    const [zone, ...others] = await this.#directory.named(name);
    if (!zone || others.length === 0) return zone;
    this.forget(name);
    const accounts = [zone, ...others].map(({ account, status }) => `${account?.id} (${status})`);
    throw new BackendError({
      code: "AmbiguousZone",
      message: `Cloudflare has several zones named ${name}, in the accounts ${accounts.join(", ")}`,
      fix: "set account on the backend",
    });
  }

  forget(name: Name): void {
    this.#directory.forget(name);
  }

  async create(name: Name): Promise<Zone> {
    const { result } = await this.api.send({
      action: `create ${name}`,
      method: "POST",
      path: "/zones",
      body: { name: withoutLastDot(name), account: { id: this.home }, type: "full" },
      answer: answerOf(zoneSchema),
    });
    this.#directory.remember([result]);
    return result;
  }

  #list(name?: Name): Promise<Zone[]> {
    return allPages<Zone, number>(async (page = 1) => {
      const { result, result_info } = await this.api.send({
        action: name ? `find ${name}` : "list the zones",
        path: "/zones",
        query: { name: name && withoutLastDot(name), "account.id": this.account, page, per_page: PAGE_SIZE },
        answer: zonePage,
      });
      return { items: result, next: page < result_info.total_pages ? page + 1 : undefined };
    });
  }
}

/** A zone that is yet to be created is on the free plan. */
export function planOf(zone: Zone | undefined): { batchSize: number; minTtl: number } {
  const plan = zone?.plan?.legacy_id ?? "free";
  return {
    batchSize: ["pro", "business", "enterprise"].includes(plan) ? 3500 : 200,
    minTtl: plan === "enterprise" ? 30 : 60,
  };
}

export function nameServersOf(zone: Zone): Name[] {
  const servers = zone.vanity_name_servers?.length ? zone.vanity_name_servers : zone.name_servers;
  return (servers ?? []).map((server) => parseName(server));
}
