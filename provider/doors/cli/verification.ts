import { getServers } from "node:dns";
import { resolveKey } from "../../backends/rfc2136/credentials";
import { habitsOf } from "../../backends/rfc2136/habits";
import { mapAll } from "../../base/concurrency";
import { describeProblem, type Problem } from "../../base/problems";
import type { Service } from "../../core/service";
import { type Inquiry, type ServerReport, verifyServers } from "../../core/verify";
import type { Name } from "../../dns/name";
import type { Expectation } from "../../dns/propagation";
import type { RecordSet, SetRef } from "../../dns/record-set";
import { isSignerType } from "../../dns/record-type";
import { parseServerAddress, type ServerAddress } from "../../dns/server-address";
import { aliasOf } from "../../dns/types/alias";
import { hasOption } from "../../dns/types/value-options";
import { sameSet } from "../../model/equivalence";
import { firstViewOf, isMirror, zoneKey, type ZoneRef } from "../../model/governance";
import { plainSet } from "../../model/set-options";
import { shows } from "../../model/share";
import { describeSet, isAddressType, isApexCname } from "../../model/validation";
import { type Plan, writesOf } from "../../planner/plan";
import type { Manifest } from "../../project/load";
import { nameServerFor } from "../../project/name-server";
import { EXIT, type ExitStatus, type Format } from "./options";
import { counted, printable } from "./printable";
import type { Colors, Terminal } from "./terminal";

export const ZONES_ASKED_AT_ONCE = 16;
const DEFAULT_WAIT_SECONDS = 300;
const MOST_NAMED = 5;

/** Whom to ask. */
export interface AskOptions {
  readonly server?: readonly ServerAddress[];
  readonly resolver?: ServerAddress;
  readonly port?: number;
  readonly signed?: boolean;
  /** In seconds. */
  readonly wait?: number | true;
}

export interface ZoneVerdict {
  readonly zone: ZoneRef;
  readonly serial?: number;
  readonly servers: readonly ServerReport[];
  readonly faults?: readonly Problem[];
  /** Why its name servers cannot be asked. */
  readonly obstacle?: Problem;
}

/** Gives what makes the inquiry for a zone. They all share one deadline. */
export function inquirer(
  options: AskOptions,
  manifest: Manifest,
): (zone: ZoneRef, expected: readonly Expectation[]) => Inquiry {
  const { server: servers, port = 53, signed, wait = 0 } = options;
  const deadline = Date.now() + (wait === true ? DEFAULT_WAIT_SECONDS : wait) * 1000;
  const resolver = options.resolver ?? parseServerAddress(getServers()[0] ?? "localhost");
  const keyOf = (zone: ZoneRef) => {
    const server = nameServerFor(zone, manifest);
    return server?.key && resolveKey(server.key, server.baseDirectory);
  };
  // Each copy counts its own serial, and one NS set may list the servers of all.
  const mirrors = manifest.declared.zones.map(({ zone }) => zone).filter(isMirror);
  const mirrored = new Set([...mirrors, ...mirrors.map(firstViewOf)].map(zoneKey));
  return (zone, expected) => ({
    zone,
    expected,
    servers,
    resolver,
    port,
    deadline,
    key: signed ? keyOf(zone) : undefined,
    bySerial: !mirrored.has(zoneKey(zone)) && habitsOf(nameServerFor(zone, manifest)).serialTellsChanges,
  });
}

/** A signer adds to its sets, an alias or an apex's CNAME is served as its target's data, and a proxy or a routing policy chooses its answers. */
export function isQueryable(set: RecordSet, zone: Name): boolean {
  return (
    !isApexCname(set, zone) &&
    !isSignerType(set.type) &&
    !aliasOf(set) &&
    !hasOption(set, "proxied") &&
    !hasOption(set, "route")
  );
}

/** Tells the address sets that the host answers for, even deleted ones: those beside a proxied set or an apex's CNAME. */
export function answeredByHost(sets: readonly RecordSet[], zone: Name): (set: SetRef) => boolean {
  const hiding = sets.filter((set) => isApexCname(set, zone) || hasOption(set, "proxied"));
  const names = new Set(hiding.map(({ name }) => name));
  return ({ name, type }) => isAddressType(type) && names.has(name);
}

export async function awaitChanges(
  plan: Plan,
  service: Service,
  manifest: Manifest,
  options: AskOptions & { format: Format },
  terminal: Terminal,
): Promise<ExitStatus> {
  const inquiryFor = inquirer(options, manifest);
  const declared = new Map(manifest.declared.records.map(({ zone, sets }) => [zoneKey(zone), sets]));
  terminal.progress.show("Waiting for the name servers");
  // A zone without changes is asked too: the run before may have stopped waiting for it.
  const all = await mapAll(plan.zones, ZONES_ASKED_AT_ONCE, async (zonePlan) => {
    const writes = writesOf(zonePlan);
    const sets = [
      ...(declared.get(zoneKey(zonePlan.zone)) ?? []),
      ...writes.flatMap(({ after }) => after ?? []),
    ];
    const isCovered = answeredByHost(sets, zonePlan.zone.name);
    const expected = writes
      .filter((change) => !isCovered(change))
      .filter(({ type, before, after }) =>
        after ? isQueryable(after, zonePlan.zone.name) : !isSignerType(type) && !hasOption(before, "proxied"),
      )
      .map((change): Expectation => ({
        name: change.name,
        type: change.type,
        isMetBy: (served) =>
          change.share ? shows(served, change) : sameSet(served, change.after && plainSet(change.after)),
      }));
    return { zone: zonePlan.zone, ...(await verifyServers(inquiryFor(zonePlan.zone, expected), service)) };
  });
  // The writes succeeded, so a zone with nobody to wait for is no failure.
  const verdicts = all.filter(({ servers }) => servers.length > 0);
  const passedOver = all.flatMap(({ servers, obstacle }) => (servers.length === 0 && obstacle) || []);
  await terminal.err.report("warning", passedOver);
  const output = options.format === "text" ? terminal.out : terminal.err;
  await output.print(verdictLines(verdicts, output.colors));
  return verdicts.every(isSound) ? EXIT.fine : EXIT.differences;
}

export function isSound({ servers, faults = [] }: ZoneVerdict): boolean {
  return faults.length === 0 && servers.length > 0 && servers.every(({ current }) => current);
}

export function* verdictLines(verdicts: readonly ZoneVerdict[], colors: Colors): Iterable<string> {
  for (const verdict of verdicts) {
    const { zone, serial, servers, faults = [], obstacle } = verdict;
    yield colors.bold(zone.name) + colors.dim(printable(` on ${zone.backend}, serial ${serial ?? "none"}`));
    for (const { server, host, serial: served, unmet, hidden = [], error, current } of servers) {
      const differing = listed("not as declared", unmet.map(describeSet));
      const unseen = listed(
        "never served",
        hidden.map((set) => `${describeSet(set)} (${set.cut} answers for it)`),
      );
      const detail = error ?? `serial ${served}${differing}${unseen}`;
      const fault = error ? "failed " : unseen && !differing ? "hidden " : "lagging";
      const state = current ? colors.green("current") : colors.red(fault);
      yield `  ${state}  ${printable([server, host, detail].filter(Boolean).join("  "))}`;
    }
    if (obstacle && !isSound(verdict))
      yield `  ${colors.red("private")}  ${printable(describeProblem(obstacle))}`;
    for (const { message } of faults) yield `  ${colors.red("parent ")}  ${printable(message)}`;
  }
  const unsound = verdicts.filter((verdict) => !isSound(verdict)).length;
  yield colors.bold(
    unsound > 0
      ? `Not verified: ${unsound} of ${counted(verdicts.length, "zone")}.`
      : `Verified ${counted(verdicts.length, "zone")}.`,
  );
}

function listed(heading: string, items: readonly string[]): string {
  const more = items.length > MOST_NAMED ? `, and ${items.length - MOST_NAMED} more` : "";
  return items.length > 0 ? `; ${heading}: ${items.slice(0, MOST_NAMED).join(", ")}${more}` : "";
}
