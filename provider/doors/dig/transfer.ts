import type { IncomingRecord } from "../../dns/message";
import { isBehind } from "../../dns/propagation";
import { typeCode } from "../../dns/record-type";
import { ask, type DigRun } from "./ask";
import type { Question } from "./request";
import type { Reply, Server } from "./transport";

/** The serial and the four timers end an SOA's data. */
const SERIAL_FROM_END = 20;

/** Prints an AXFR or an IXFR (RFC 1995) as it arrives. Says whether a server replied. */
export async function transfer(
  question: Question,
  servers: readonly Server[],
  run: DigRun,
): Promise<boolean> {
  const { screen } = run;
  const end = new EndOfTransfer(question);
  const totals = { records: 0, messages: 0, bytes: 0 };
  let [failed, unverified] = [false, false];

  const received = (reply: Reply) => {
    const { bytes, answers, rcode } = reply.message;
    if (reply.unverified) screen.print([`;; Couldn't verify signature: ${reply.unverified}`]);
    unverified ||= reply.unverified !== undefined;
    failed = rcode !== "NOERROR" || (totals.records === 0 && answers[0]?.type !== "SOA");
    const last = failed || answers.map((record) => end.isAt(record, bytes)).includes(true) || !reply.overTcp;
    const shown =
      last && question.onesoa && totals.records + answers.length > 1 ? answers.slice(0, -1) : answers;
    screen.show({ ...reply, message: { ...reply.message, answers: shown } }, question);
    totals.records += answers.length;
    totals.messages++;
    totals.bytes += bytes.length;
    return last;
  };
  const reply = await ask(question, servers, run, received);
  if (!reply) return false;
  const size = `XFR size: ${totals.records} records (messages ${totals.messages}, bytes ${totals.bytes})`;
  if (failed) screen.print(["; Transfer failed."]);
  else
    screen.finish(
      { ...reply, unverified: unverified ? "in part" : reply.unverified },
      question,
      reply.overTcp ? size : undefined,
    );
  return true;
}

/** A whole zone ends with its second SOA. Differences hold the newest one once more, where the last of them begins. */
class EndOfTransfer {
  #seen = 0;
  #newest?: number;
  #closersLeft = 1;

  constructor(private readonly question: Question) {}

  isAt({ type, dataOffset, dataLength }: IncomingRecord, bytes: Buffer): boolean {
    this.#seen++;
    if (type !== "SOA" || dataLength < SERIAL_FROM_END) return false;
    const serial = bytes.readUInt32BE(dataOffset + dataLength - SERIAL_FROM_END);
    const incremental = this.question.type === typeCode("IXFR");
    if (this.#newest === undefined) {
      this.#newest = serial;
      return incremental && !isBehind(this.question.ixfrSerial ?? 0, serial);
    }
    if (incremental && this.#seen === 2 && serial !== this.#newest) this.#closersLeft = 2;
    return serial === this.#newest && --this.#closersLeft === 0;
  }
}
