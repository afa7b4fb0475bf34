import { mapAll } from "../base/concurrency";
import { describeProblem, problemsOf, UserError } from "../base/problems";
import type { DnsClient } from "./client";
import { setsIn } from "./lookup";
import { isAnswer } from "./message";
import { isWithin, type Name } from "./name";
import type { RecordSet, SetRef } from "./record-set";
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
    return (
      expected.isMetBy(answers.get(expected)) ||
      (fromChild && answers.size === 0) ||
      (type === "NS" && (await isChildApex(client, zone, name)))
    );
  }
  const shown = authorities.get(expected) ?? setsIn(reply, reply.additionals).get(expected);
  return shown
    ? expected.isMetBy(shown)
    : [...authorities].some((set) => set.type === "NS" && set.name !== zone);
}

/** A server that holds the child zone too answers from that, and never shows the delegation. */
async function isChildApex(client: DnsClient, zone: Name, name: Name): Promise<boolean> {
  const { answers } = await client.query({ name, type: "SOA" });
  return name !== zone && answers.some((record) => record.type === "SOA" && record.name === name);
}

/** Serials wrap around (RFC 1982). */
export function isBehind(serial: number, other: number): boolean {
  return ((serial - other) | 0) < 0;
}
