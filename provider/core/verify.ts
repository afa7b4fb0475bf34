import { setTimeout as pause } from "node:timers/promises";
import { type Problem, problemsOf, UserError } from "../base/problems";
import { DnsClient } from "../dns/client";
import { addressesOf, delegationAt, matchesKey, parentServers } from "../dns/delegation";
import { LOOKUP_TIMEOUT_MS } from "../dns/lookup";
import { isWithin, type Name, ROOT } from "../dns/name";
import {
  checkServer,
  type Expectation,
  type HiddenSet,
  isBehind,
  type ServerState,
} from "../dns/propagation";
import { formatRdata, targetsOf } from "../dns/rdata";
import { SetMap, type SetRef } from "../dns/record-set";
import type { ServerAddress } from "../dns/server-address";
import type { TsigKey } from "../dns/tsig-key";
import { serialOf } from "../dns/types/soa";
import type { ZoneRef } from "../model/governance";
import { isDelegationData, nameServersOf } from "../model/validation";
import type { Service } from "./service";

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2000;

export interface Inquiry {
  readonly zone: ZoneRef;
  readonly expected: readonly Expectation[];
  /** In place of the zone's name servers. */
  readonly servers?: readonly ServerAddress[];
  readonly resolver: ServerAddress;
  /** Of the servers that are found by name. */
  readonly port: number;
  readonly key?: TsigKey;
  /** Whether a server with a lower serial lags. Domain controllers each count their own. */
  readonly bySerial: boolean;
  /** When to stop asking laggards again, as `Date.now()` counts. */
  readonly deadline: number;
}

export interface ServerReport extends ServerState {
  readonly server: string;
  readonly host?: Name;
  readonly current: boolean;
}

/** Asks each server until it serves what is expected, and has reached the backend's serial. */
export async function verifyServers(
  inquiry: Inquiry,
  service: Service,
): Promise<{ serial?: number; servers: ServerReport[]; obstacle?: Problem }> {
  const { zone, key, bySerial, deadline } = inquiry;
  const apex = await readApex(zone, inquiry.servers ? ["SOA"] : ["SOA", "NS"], service);
  const hosted = await service.hostedZone(zone);
  const soa = hosted?.unlisted?.includes("SOA") ? undefined : apex.get({ name: zone.name, type: "SOA" });
  const [serial] = soa?.rdata.map(serialOf) ?? [];
  const follow = async ({ address, host }: Target): Promise<ServerReport> => {
    if (!address) return { server: "", host, unmet: [], error: "it has no address", current: false };
    let { expected } = inquiry;
    for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(pauseMs * 2, LONGEST_PAUSE_MS)) {
      const client = new DnsClient(address, key, LOOKUP_TIMEOUT_MS);
      const state = await checkServer(client, zone.name, expected);
      const behind =
        state.serial === undefined || (bySerial && serial !== undefined && isBehind(state.serial, serial));
      const caughtUp = !behind && state.unmet.length === 0;
      if (caughtUp || Date.now() >= deadline) {
        const hidden = await withoutDelegationData(state.hidden ?? [], inquiry, service);
        return { ...state, hidden, server: client.server, host, current: caughtUp && hidden.length === 0 };
      }
      // A delegation that the server has yet to lose may hide a set for now.
      const open = new SetMap<SetRef>([...state.unmet, ...(state.hidden ?? [])]);
      expected = expected.filter((one) => open.has(one));
      await pause(Math.min(pauseMs, deadline - Date.now()));
    }
  };
  const obstacle = hosted?.isPrivate ? privateZone(zone) : undefined;
  const targets =
    inquiry.servers?.map((address) => ({ address })) ??
    (obstacle ? [] : await nameServers(inquiry, apex, service));
  return { serial, servers: await Promise.all(targets.map(follow)), obstacle };
}

/** Queries need not show a delegation's own sets: a server that also holds the child never does. */
async function withoutDelegationData(
  hidden: readonly HiddenSet[],
  { zone, expected }: Inquiry,
  service: Service,
): Promise<HiddenSet[]> {
  if (hidden.length === 0) return [];
  const cuts = [
    ...hidden.map(({ cut }) => ({ name: cut, type: "NS" })),
    ...expected.filter(({ type }) => type === "NS"),
  ];
  const live = await service
    .readRecords(zone, [...new SetMap<SetRef>(cuts)])
    .catch((error: unknown) => void problemsOf(error));
  const servers = nameServersOf(live ?? []);
  return hidden.filter((set) => !isDelegationData(set, set.cut, (name) => !live || servers.has(name)));
}

function privateZone({ name }: ZoneRef): Problem {
  return {
    code: "PrivateZone",
    message: `${name} is a private zone, which answers only inside its VPCs and has no name servers to ask`,
    fix: "check it with drift, which reads it through the backend",
  };
}

interface Target {
  readonly address?: ServerAddress;
  readonly host?: Name;
}

async function nameServers(
  { zone, resolver, port }: Inquiry,
  apex: SetMap,
  service: Service,
): Promise<Target[]> {
  const ns = apex.get({ name: zone.name, type: "NS" });
  if (!ns)
    throw new UserError({
      code: "ZoneNotServed",
      message: `${zone.name} has no name servers`,
      fix: "apply it first, or give --server",
    });
  const found = targetsOf(ns).map(async (host) => {
    const refs = isWithin(host, zone.name) ? ["A", "AAAA"].map((type) => ({ name: host, type })) : [];
    const live = await service.readRecords(zone, refs);
    const own = refs.flatMap(
      (ref) => live.get(ref)?.rdata.map((rdata) => formatRdata(ref.type, rdata)) ?? [],
    );
    const addresses = own.length > 0 ? own : await addressesOf(host, resolver);
    return addresses.length > 0
      ? addresses.map((address) => ({ host, address: { host: address, port } }))
      : [{ host }];
  });
  return (await Promise.all(found)).flat();
}

/** Compares the parent's NS and DS with the zone. `faults` break resolution, or will. */
export async function verifyParent(
  inquiry: Inquiry,
  parent: ServerAddress | undefined,
  service: Service,
): Promise<{ faults: Problem[]; warnings: Problem[] }> {
  const { name } = inquiry.zone;
  const [faults, warnings]: [Problem[], Problem[]] = [[], []];
  const hosted = await service.hostedZone(inquiry.zone);
  if (name === ROOT || hosted?.isPrivate) return { faults, warnings };
  const apex = await readApex(inquiry.zone, ["NS", "DNSKEY"], service);
  try {
    const { servers, ds } = await (parent ? delegationAt(parent, name) : findDelegation(inquiry));
    const ours = apex
      .at(name)
      .filter(({ type }) => type === "NS")
      .flatMap(targetsOf);
    if (String(servers.toSorted()) !== String(ours.toSorted())) {
      const message = `the parent delegates ${name} to ${servers.join(", ") || "no server"}, but the zone lists ${ours.join(", ")}`;
      faults.push({ code: "DelegationDiffers", message, fix: "make the two NS sets equal" });
    }
    if (hosted?.unlisted?.includes("DNSKEY")) {
      const message = `the parent's DS was not compared with the keys of ${name}, which its host does not list`;
      if (ds.length > 0)
        warnings.push({ code: "DsNotChecked", message, fix: "compare it with the one that the host shows" });
      return { faults, warnings };
    }
    const keys = apex.get({ name, type: "DNSKEY" })?.rdata ?? [];
    const stale = ds.filter((record) => !keys.some((key) => matchesKey(name, record, key)));
    for (const record of stale) {
      const message = `the parent's DS with key tag ${formatRdata("DS", record).split(" ")[0]} matches no DNSKEY of ${name}`;
      (stale.length === ds.length ? faults : warnings).push({
        code: "DsWithoutKey",
        message,
        fix: "replace or remove it at the parent",
      });
    }
    if (ds.length === 0 && keys.length > 0)
      warnings.push({
        code: "KeyWithoutDs",
        message: `${name} is signed, but its parent has no DS`,
        fix: "publish one",
      });
  } catch (error) {
    const message = `the parent of ${name} could not be asked: ${problemsOf(error)[0]?.message}`;
    (parent ? faults : warnings).push({
      code: "ParentNotChecked",
      message,
      fix: "name its server with --parent, or give --no-parent",
    });
  }
  return { faults, warnings };
}

async function findDelegation({ zone, resolver, port }: Inquiry) {
  let failure: unknown = new UserError({
    code: "LookupFailed",
    message: "the resolver knows no server for any zone above it",
  });
  for (const host of await parentServers(zone.name, resolver)) {
    for (const address of await addressesOf(host, resolver)) {
      try {
        return await delegationAt({ host: address, port }, zone.name);
      } catch (error) {
        failure = error;
      }
    }
  }
  throw failure;
}

function readApex(zone: ZoneRef, types: readonly string[], service: Service): Promise<SetMap> {
  return service.readRecords(
    zone,
    types.map((type) => ({ name: zone.name, type })),
  );
}
