import { mapAll } from "../base/concurrency";
import { describeProblem, problemsOf, UserError } from "../base/problems";
import type { DnsClient } from "./client";
import { setsIn } from "./lookup";
import { isAnswer } from "./message";
import { isWithin, labelsOf, type Name, nameFromLabels } from "./name";
import { type RecordSet, sameRdata, type SetRef } from "./record-set";
import { serialOf } from "./types/soa";

/** Queries in flight on one connection. */
const WINDOW = 64;

export interface Expectation extends SetRef {
  isMetBy(served: RecordSet | undefined): boolean;
}

export interface ServerState {
  readonly serial?: number;
  readonly unmet: readonly Expectation[];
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
    let broken: UserError | undefined;
    const met = await mapAll(expected, WINDOW, async (one) => {
      if (broken) return false;
      return isServed(client, zone, one).catch(
        (error: unknown) => void (broken = new UserError(problemsOf(error))),
      );
    });
    if (broken) throw broken;
    return { serial, unmet: expected.filter((_, index) => !met[index]) };
  } catch (error) {
    return {
      unmet: expected,
      error: problemsOf(error).map((problem) => describeProblem({ ...problem, fix: undefined }))[0],
    };
  } finally {
    client.close();
  }
}

async function isServed(client: DnsClient, zone: Name, expected: Expectation): Promise<boolean> {
  const { name, type } = expected;
  const reply = await client.query({ name, type });
  const answers = setsIn(reply, reply.answers);
  // Queries cannot see beneath a DNAME, nor beneath a delegation but for its NS and glue.
  if ([...answers].some((set) => set.type === "DNAME" && set.name !== name && isWithin(name, set.name)))
    return true;
  if (!isAnswer(reply)) return false;
  const authorities = setsIn(reply, reply.authorities);
  if (reply.authoritative) {
    const fromChild = [...authorities].some(
      (set) => set.type === "SOA" && set.name !== zone && isWithin(name, set.name),
    );
    const served = answers.get(expected);
    if (expected.isMetBy(served) || (fromChild && answers.size === 0)) return true;
    const deleted = served && expected.isMetBy(undefined);
    if (deleted && (await isFromWildcard(client, zone, served))) return true;
    return (!!deleted || type === "NS") && isInChild(client, zone, name);
  }
  const shown = authorities.get(expected) ?? setsIn(reply, reply.additionals).get(expected);
  return shown
    ? expected.isMetBy(shown)
    : [...authorities].some((set) => set.type === "NS" && set.name !== zone);
}

/** A server that holds the child zone too answers from that, and never shows the delegation. */
async function isInChild(client: DnsClient, zone: Name, name: Name): Promise<boolean> {
  const { answers, authorities } = await client.query({ name, type: "SOA" });
  return [...answers, ...authorities].some(
    (soa) => soa.type === "SOA" && isWithin(name, soa.name) && !isWithin(zone, soa.name),
  );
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
