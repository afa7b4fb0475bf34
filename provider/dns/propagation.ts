import { mapAll } from "../base/concurrency";
import { describeProblem, problemsOf, UserError } from "../base/problems";
import { childZoneAt } from "./child-zone";
import type { DnsClient } from "./client";
import { setsIn } from "./lookup";
import { isAnswer } from "./message";
import { isWithin, labelsOf, type Name, nameFromLabels, parentOf } from "./name";
import { type RecordSet, sameRdata, type SetRef } from "./record-set";
import { serialOf } from "./types/soa";

/** Queries in flight on one connection. */
const WINDOW = 64;

export interface Expectation extends SetRef {
  isMetBy(served: RecordSet | undefined): boolean;
}

export interface HiddenSet extends SetRef {
  /** The child zone, delegation or DNAME that answers in its place. */
  readonly cut: Name;
}

export interface ServerState {
  readonly serial?: number;
  readonly unmet: readonly Expectation[];
  /** The expected sets that queries cannot reach. */
  readonly hidden?: readonly HiddenSet[];
  /** Why the server could not be asked. */
  readonly error?: string;
}

/** Asks one authoritative server for every expected set. */
export async function checkServer(
  client: DnsClient,
  zone: Name,
  expected: readonly Expectation[],
): Promise<ServerState> {
  try {
    const soa = { name: zone, type: "SOA" };
    const reply = await client.query(soa);
    const [serial] =
      (reply.authoritative && setsIn(reply, reply.answers).get(soa)?.rdata.map(serialOf)) || [];
    if (serial === undefined)
      return { unmet: expected, error: `it does not serve the zone (${reply.rcode})` };
    const children = new Map<Name, Promise<Name | undefined>>();
    const childAbove = (name: Name) => {
      const parent = (name !== zone && parentOf(name)) || zone;
      if (!children.has(parent)) children.set(parent, childZoneAt(client, zone, parent));
      return children.get(parent);
    };
    let broken: UserError | undefined;
    const met = await mapAll(expected, WINDOW, async (one) => {
      if (broken) return false;
      // A child zone may happen to hold the same data.
      return lookAt(client, zone, one)
        .then(async (seen) => (seen === true && (await childAbove(one.name))) || seen)
        .catch((error: unknown) => void (broken = new UserError(problemsOf(error))));
    });
    if (broken) throw broken;
    const hidden = expected.flatMap((one, index) => {
      const cut = met[index];
      return typeof cut === "string" && !one.isMetBy(undefined)
        ? { name: one.name, type: one.type, cut }
        : [];
    });
    return { serial, unmet: expected.filter((_, index) => !met[index]), hidden };
  } catch (error) {
    return {
      unmet: expected,
      error: problemsOf(error).map((problem) => describeProblem({ ...problem, fix: undefined }))[0],
    };
  } finally {
    client.close();
  }
}

/** Whether the set is served as expected, or else the name of the child zone, delegation or DNAME that answers in its place. */
async function lookAt(client: DnsClient, zone: Name, expected: Expectation): Promise<boolean | Name> {
  const { name, type } = expected;
  const reply = await client.query({ name, type });
  const answers = setsIn(reply, reply.answers);
  const dname = [...answers].find(
    (set) => set.type === "DNAME" && set.name !== name && isWithin(name, set.name),
  );
  if (dname) return dname.name;
  if (!isAnswer(reply)) return false;
  if (reply.authoritative) {
    const served = answers.get(expected);
    if (expected.isMetBy(served)) return true;
    if (served && expected.isMetBy(undefined) && (await isFromWildcard(client, zone, served))) return true;
    return (await childZoneAt(client, zone, name)) ?? false;
  }
  // A referral shows nothing beneath the delegation but its NS and glue.
  const authorities = setsIn(reply, reply.authorities);
  const shown = authorities.get(expected) ?? setsIn(reply, reply.additionals).get(expected);
  if (shown) return expected.isMetBy(shown);
  return [...authorities].find((set) => set.type === "NS" && !isWithin(zone, set.name))?.name ?? false;
}

/** Whether the server answers as it would without the name. The nearest `*` name gets that answer, from whichever wildcard. */
async function isFromWildcard(client: DnsClient, zone: Name, served: RecordSet): Promise<boolean> {
  const labels = labelsOf(served.name);
  const above = labels.slice(labels[0] === "*" ? 2 : 1);
  if (above.length < labelsOf(zone).length) return false;
  const question = { name: nameFromLabels(["*", ...above]), type: served.type };
  const reply = await client.query(question);
  const wildcard = setsIn(reply, reply.answers).get(question);
  return wildcard?.ttl === served.ttl && sameRdata(wildcard.rdata, served.rdata);
}

/** Serials wrap around (RFC 1982). */
export function isBehind(serial: number, other: number): boolean {
  return ((serial - other) | 0) < 0;
}
