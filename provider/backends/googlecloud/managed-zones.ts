import { createHash } from "node:crypto";
import type { GooglecloudConfig } from "../../model/backend-settings/googlecloud";
import type { HostedZone, HttpApi, Name } from "../kit";
import { BackendError, parseName, RequestFailure, z, ZoneDirectory } from "../kit";
import { listerOf } from "./lister";

/** The fields that make a zone answer from elsewhere, so that it holds no sets. */
const WITHOUT_SETS = {
  forwardingConfig: "forwarding",
  peeringConfig: "peering",
  reverseLookupConfig: "managed reverse lookup",
  serviceDirectoryConfig: "Service Directory",
};

const zoneSchema = z.looseObject({
  id: z.string().regex(/^\d+$/),
  name: z.string(),
  dnsName: z.string(),
  visibility: z.string().optional(),
  nameServers: z.array(z.string()).default([]),
  privateVisibilityConfig: z
    .object({ networks: z.array(z.object({ networkUrl: z.string() })).default([]) })
    .optional(),
});
const listZones = listerOf("dns#managedZonesListResponse", "managedZones", zoneSchema);

type Listed = z.infer<typeof zoneSchema>;

/** The managed zones of a project that the backend's settings allow. */
export class ManagedZones {
  readonly #directory = new ZoneDirectory<Listed>(
    (name) => this.#list(name),
    ({ dnsName }) => parseName(dnsName),
  );
  readonly #created = new Set<string>();

  constructor(
    private readonly api: HttpApi,
    private readonly config: GooglecloudConfig,
  ) {}

  async names(): Promise<Name[]> {
    return [...new Set((await this.#list()).filter(holdsSets).map(({ dnsName }) => parseName(dnsName)))];
  }

  async find(zone: Name, { afresh = false } = {}): Promise<HostedZone | undefined> {
    if (afresh) this.#directory.forget(zone);
    const candidates = await this.#directory.named(zone);
    // Whoever gets an error may put it right before the next run.
    if (candidates.filter(holdsSets).length !== 1) this.#directory.forget(zone);
    const found = choose(zone, candidates);
    if (!found) return undefined;
    const { id, nameServers } = found;
    const assignedServers = this.#created.has(id) ? nameServers.map((name) => parseName(name)) : undefined;
    return { id, isPrivate: isPrivate(found), assignedServers };
  }

  /** A private zone that is in no network would answer nobody. */
  get canCreate(): boolean {
    return !this.config.private || this.config.network !== undefined;
  }

  missing(zone: Name): BackendError {
    const { project, network, managedZone, private: wantsPrivate } = this.config;
    const kind = wantsPrivate === undefined ? "" : wantsPrivate ? "private " : "public ";
    const which = `${managedZone ? ` named ${managedZone}` : ""}${network ? ` in the network ${network}` : ""}`;
    const remedy = this.canCreate ? "set" : "set network on the backend and";
    return new BackendError({
      code: "ZoneNotServed",
      message: `the project ${project} has no ${kind}managed zone for ${zone}${which}`,
      fix: `check the name and the project, or ${remedy} create: true on the zone`,
    });
  }

  async create(zone: Name): Promise<void> {
    const network = networkOf(this.config);
    const body = {
      name: this.config.managedZone ?? resourceName(zone, network),
      dnsName: zone,
      description: "Created by dnsform",
      visibility: network ? "private" : "public",
      privateVisibilityConfig: network && {
        networks: [{ networkUrl: `https://www.googleapis.com/compute/v1/${network}` }],
      },
    };
    try {
      const request = { action: `create ${zone}`, path: "/managedZones", body, answer: zoneSchema };
      this.#created.add((await this.api.send({ ...request, method: "POST" })).id);
    } catch (error) {
      const found = error instanceof RequestFailure && error.kind === "lost" && (await this.find(zone));
      if (!found) throw error;
      this.#created.add(found.id);
    }
  }

  async #list(dnsName?: Name): Promise<Listed[]> {
    const action = `list the managed zones of ${this.config.project}`;
    const zones = await listZones(this.api, { action, path: "/managedZones", query: { dnsName } });
    return zones.filter((listed) => this.#allows(listed));
  }

  #allows(listed: Listed): boolean {
    const { managedZone = listed.name, private: wantsPrivate = isPrivate(listed) } = this.config;
    const network = networkOf(this.config);
    const { networks = [] } = listed.privateVisibilityConfig ?? {};
    const isInNetwork = !network || networks.some(({ networkUrl }) => networkUrl.endsWith(network));
    return listed.name === managedZone && isPrivate(listed) === wantsPrivate && isInNetwork;
  }
}

/** As projects/PROJECT/global/networks/NAME. */
export function networkOf({ network, project }: GooglecloudConfig): string | undefined {
  if (network === undefined) return undefined;
  return /projects\/.*/.exec(network)?.[0] ?? `projects/${project}/global/networks/${network}`;
}

function choose(zone: Name, candidates: readonly Listed[]): Listed | undefined {
  const matches = candidates.filter(holdsSets);
  if (matches.length > 1) {
    const choices = matches.map((listed) => `${listed.name} (${isPrivate(listed) ? "private" : "public"})`);
    throw new BackendError({
      code: "AmbiguousZone",
      message: `Cloud DNS has several managed zones for ${zone}: ${choices.join(", ")}`,
      fix: "choose one with private, network or managedZone on the backend",
    });
  }
  const [other] = candidates;
  if (matches[0] || !other) return matches[0];
  throw new BackendError({
    code: "ZoneNotServed",
    message: `${other.name}, the managed zone for ${zone}, is a ${specialKindOf(other)} zone and holds no records`,
    fix: "manage them where it gets its answers, or choose another zone with private or network on the backend",
  });
}

/** The same for each run, so that two runs cannot make two zones. The digest parts a-b.test from a.b.test. */
function resourceName(zone: Name, network = ""): string {
  const digest = createHash("sha256").update(`${zone} ${network}`).digest("hex").slice(0, 8);
  const words = zone.replace(/[^a-z0-9]+/g, "-").replace(/^(?![a-z])/, "zone-");
  return words.slice(0, 55) + digest;
}

function specialKindOf(listed: Listed): string | undefined {
  return Object.entries(WITHOUT_SETS).find(([field]) => listed[field])?.[1];
}

function holdsSets(listed: Listed): boolean {
  return specialKindOf(listed) === undefined;
}

function isPrivate({ visibility }: Listed): boolean {
  return visibility === "private";
}
