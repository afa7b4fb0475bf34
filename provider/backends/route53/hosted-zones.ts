import { randomUUID } from "node:crypto";
import type { HostedZone as Listed, VPCRegion } from "@aws-sdk/client-route-53";
import { BackendError, type HostedZone, type Name } from "../kit";
import type { Api } from "./api";
import { RequestError } from "./failures";
import { readName, writeName } from "./spelling";
import { VpcZones } from "./vpc-zones";
import { ZoneDirectory } from "./zone-directory";

export interface FoundZone extends HostedZone {
  readonly setCount: number;
}

/** The hosted zones that the backend's settings allow. */
export class HostedZones {
  readonly #directory: ZoneDirectory;
  readonly #inVpc?: VpcZones;

  constructor(readonly api: Api) {
    this.#directory = new ZoneDirectory(api);
    this.#inVpc = api.config.vpc && new VpcZones(api, api.config.vpc);
  }

  /** The one of this name, if there is any. `anew` trusts no earlier page. */
  async find(zone: Name, anew = false): Promise<FoundZone | undefined> {
    const suffice = (zones: Listed[]) => !anew && zones.filter((listed) => this.#fits(listed)).length === 1;
    const matches = await this.#allowedAmong(await this.#directory.named(zone, suffice));
    // The zone of an earlier page may have been another VPC's.
    if (matches.length === 0 && this.#inVpc && !anew) return this.find(zone, true);
    const [match, another] = matches;
    if (!another)
      return (
        match && { id: idOf(match), isPrivate: isPrivate(match), setCount: match.ResourceRecordSetCount ?? 0 }
      );
    const choices = matches.map((listed) => `${idOf(listed)} (${isPrivate(listed) ? "private" : "public"})`);
    throw new BackendError({
      code: "AmbiguousZone",
      message: `Route 53 has several hosted zones named ${zone}: ${choices.join(", ")}`,
      fix: "choose one with private, vpc or zoneId on the backend",
    });
  }

  async names(): Promise<Name[]> {
    const allowed = await this.#allowedAmong(await this.#directory.all());
    return [...new Set(allowed.map(({ Name }) => readName(Name)))];
  }

  async #allowedAmong(zones: readonly Listed[]): Promise<Listed[]> {
    const matches: Listed[] = [];
    for (const listed of zones)
      if (this.#fits(listed) && (!this.#inVpc || (await this.#inVpc.has(idOf(listed))))) matches.push(listed);
    return matches;
  }

  #fits(listed: Listed): boolean {
    const { zoneId, vpc, private: wantsPrivate = vpc && true } = this.api.config;
    if (zoneId !== undefined && idOf(listed) !== bareId(zoneId)) return false;
    return wantsPrivate === undefined || isPrivate(listed) === wantsPrivate;
  }
}

export function missingZone({ config }: Api, zone: Name): BackendError {
  const { zoneId, vpc } = config;
  const kind = config.private === undefined ? "" : config.private ? "private " : "public ";
  const which = `${zoneId ? ` with the ID ${zoneId}` : ""}${vpc ? ` in ${vpc.id}` : ""}`;
  const remedy = config.private && !vpc ? "set vpc on the backend and create: true" : "set create: true";
  return new BackendError({
    code: "ZoneNotServed",
    message: `Route 53 has no ${kind}hosted zone ${zone}${which}`,
    fix: zoneId ? "check the account and zoneId" : `check the name and the account, or ${remedy} on the zone`,
  });
}

/** AWS chooses a new zone's ID, and a private one needs a VPC. */
export function canCreate({ config }: Api): boolean {
  return config.zoneId === undefined && (!config.private || config.vpc !== undefined);
}

export async function createHostedZone(api: Api, zone: Name): Promise<void> {
  const { vpc } = api.config;
  // Route 53 makes one zone for each reference, so a repeated request cannot make a second.
  const request = {
    Name: writeName(zone),
    CallerReference: `dnsform-${randomUUID()}`,
    ...(vpc && {
      VPC: { VPCId: vpc.id, VPCRegion: vpc.region as VPCRegion },
      HostedZoneConfig: { PrivateZone: true },
    }),
  };
  try {
    await api.ask(`create ${zone}`, (client) => client.createHostedZone(request));
  } catch (error) {
    if (!(error instanceof RequestError && error.reason === "HostedZoneAlreadyExists")) throw error;
  }
}

/** AWS prints an ID as a path, and its SDK takes either form. */
export function bareId(id: string): string {
  return id.replace(/^\/hostedzone\//, "");
}

function idOf({ Id = "" }: Listed): string {
  return bareId(Id);
}

function isPrivate({ Config }: Listed): boolean {
  return Config?.PrivateZone ?? false;
}
