import { UserError } from "../base/problems";
import { DnsClient } from "./client";
import { type IncomingRecord, isAnswer, type Message } from "./message";
import type { Name } from "./name";
import { readRdata, targetsOf } from "./rdata";
import { type RecordSet, SetCollector, type SetMap, type SetRef } from "./record-set";
import type { ServerAddress } from "./server-address";

export const LOOKUP_TIMEOUT_MS = 5000;

export function setsIn({ bytes }: Message, section: readonly IncomingRecord[]): SetMap {
  const sets = new SetCollector();
  for (const { name, type, ttl, dataOffset, dataLength } of section) {
    if (type !== "OPT" && type !== "TSIG")
      sets.add(name, type, ttl, readRdata(type, bytes, dataOffset, dataLength));
  }
  return sets.finish();
}

/** What a resolver answers, at the end of any CNAMEs. */
export async function lookUp(question: SetRef, server: ServerAddress): Promise<RecordSet | undefined> {
  const client = new DnsClient(server, undefined, LOOKUP_TIMEOUT_MS);
  const reply = await client
    .ask({ opcode: "QUERY", question, recursive: true })
    .finally(() => client.close());
  if (!isAnswer(reply)) {
    const message = `${client.server} answered ${reply.rcode} for ${question.name} ${question.type}`;
    throw new UserError({
      code: "LookupFailed",
      message,
      fix: "ask a server that resolves or holds the name",
    });
  }
  const answers = setsIn(reply, reply.answers);
  const visited = new Set<Name>();
  for (let name: Name | undefined = question.name; name && !visited.has(name);) {
    visited.add(name);
    const [set, alias]: (RecordSet | undefined)[] = [
      answers.get({ name, type: question.type }),
      answers.get({ name, type: "CNAME" }),
    ];
    if (set) return set;
    name = alias && targetsOf(alias)[0];
  }
  return undefined;
}
