import { randomUUID } from "node:crypto";
import type { HostedZone as Listed, ListHostedZonesByNameRequest, VPCRegion } from "@aws-sdk/client-route-53";
import { allPages, BackendError, type HostedZone, type Name } from "../kit";
import { type Api, checkedPage } from "./api";
import { RequestError } from "./failures";
import { readName, writeName } from "./spelling";

export interface FoundZone extends HostedZone {
  readonly setCount: number;
}

/** The one hosted zone of this name that the backend's settings allow, if there is any. */
export async function findHostedZone(api: Api, zone: Name): Promise<FoundZone | undefined> {
  const matches = await allowedAmong(api, await listZones(api, zone));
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

/** Of every hosted zone that the backend's settings allow. */
export async function hostedZoneNames(api: Api): Promise<Name[]> {
  return [...new Set((await allowedAmong(api, await listZones(api))).map(({ Name }) => readName(Name)))];
}

async function allowedAmong(api: Api, zones: readonly Listed[]): Promise<Listed[]> {
  const { zoneId, vpc, private: wantsPrivate = vpc && true } = api.config;
  const matches: Listed[] = [];
  for (const listed of zones) {
    if (zoneId !== undefined && idOf(listed) !== bareId(zoneId)) continue;
    if (wantsPrivate !== undefined && isPrivate(listed) !== wantsPrivate) continue;
    if (!vpc || (await servesVpc(api, listed, vpc.id))) matches.push(listed);
  }
  return matches;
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

/** All, or those of one name: the listing starts there and runs on to other zones. */
function listZones(api: Api, zone?: Name): Promise<Listed[]> {
  const isWanted = (name?: string) => zone === undefined || readName(name) === zone;
  return allPages<Listed, ListHostedZonesByNameRequest>(
    async (start = { DNSName: zone && writeName(zone) }) => {
      const page = await api.ask(zone ? `look for ${zone}` : "list the hosted zones", (client) =>
        client.listHostedZonesByName(start).then(checkedPage),
      );
      const items = (page.HostedZones ?? []).filter(({ Name }) => isWanted(Name));
      if (!page.IsTruncated || !isWanted(page.NextDNSName)) return { items };
      return { items, next: { DNSName: page.NextDNSName, HostedZoneId: page.NextHostedZoneId } };
    },
  );
}

async function servesVpc(api: Api, listed: Listed, vpcId: string): Promise<boolean> {
  const Id = idOf(listed);
  const { VPCs = [] } = await api.ask(`describe the hosted zone ${Id}`, (client) =>
    client.getHostedZone({ Id }),
  );
  return VPCs.some(({ VPCId }) => VPCId === vpcId);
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
