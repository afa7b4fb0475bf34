import { decode, encode, RECURSION_DESIRED } from "dns-packet";
import type { Name } from "./name";
import type { SetRef } from "./record-set";
import { typeCode, typeFromCode } from "./record-type";
import { WireReader, WireWriter } from "./wire";

// dns-packet reads and writes the header. It damages names and record data, so those are handled here.

export const HEADER_BYTES = 12;
export const MAX_MESSAGE_BYTES = 0xffff;
export const ADDITIONAL_COUNT_OFFSET = 10;
export const CLASS = { IN: 1, NONE: 254, ANY: 255 } as const;

const OPCODE_FLAGS = { QUERY: 0, UPDATE: 5 << 11 } as const;

/** A record to send. `data` holds a byte in each character. */
export interface OutgoingRecord extends SetRef {
  readonly class: number;
  readonly ttl: number;
  readonly data: string;
}

/** In an update, the question names the zone. */
export interface Request {
  readonly opcode: keyof typeof OPCODE_FLAGS;
  readonly question: SetRef & { readonly class?: number };
  readonly recursive?: boolean;
  readonly prerequisites?: readonly OutgoingRecord[];
  readonly updates?: readonly OutgoingRecord[];
  readonly additionals?: readonly OutgoingRecord[];
  /** All of the above, where it was encoded ahead of time. */
  readonly encoded?: Buffer;
}

/** A record that was received. Its data stay in the message, since names in them may point anywhere in it. */
export interface IncomingRecord extends SetRef {
  readonly class: number;
  readonly ttl: number;
  readonly offset: number;
  readonly dataOffset: number;
  readonly dataLength: number;
}

export interface Message {
  readonly bytes: Buffer;
  readonly isReply: boolean;
  readonly opcode: string;
  /** A mnemonic such as `NOERROR`. */
  readonly rcode: string;
  readonly authoritative: boolean;
  readonly truncated: boolean;
  readonly recursionAvailable: boolean;
  readonly questions: readonly SetRef[];
  readonly answers: readonly IncomingRecord[];
  readonly authorities: readonly IncomingRecord[];
  readonly additionals: readonly IncomingRecord[];
}

export function encodeRequest(id: number, request: Request): Buffer {
  if (request.encoded) return Buffer.concat([Buffer.of(id >> 8, id & 0xff), request.encoded.subarray(2)]);
  const { opcode, question, prerequisites = [], updates = [], additionals = [] } = request;
  const writer = new WireWriter();
  writer.bytes(
    encode({
      id,
      type: "query",
      flags: OPCODE_FLAGS[opcode] | (request.recursive ? RECURSION_DESIRED : 0),
    }).subarray(0, 4),
  );
  for (const count of [1, prerequisites.length, updates.length, additionals.length]) writer.u16(count);
  writer.name(question.name, true);
  writer.u16(typeCode(question.type));
  writer.u16(question.class ?? CLASS.IN);
  for (const record of prerequisites.concat(updates, additionals)) writeRecord(writer, record, true);
  return writer.finish();
}

export function writeRecord(writer: WireWriter, record: OutgoingRecord, compress: boolean): void {
  writer.name(record.name, compress);
  writer.u16(typeCode(record.type));
  writer.u16(record.class);
  writer.u32(record.ttl);
  writer.u16(record.data.length);
  writer.octets(record.data);
}

/** The most that a record takes beside its data, in a message whose question names `zone`. */
export function recordOverhead(name: Name, zone: Name): number {
  // A name's text is never shorter than its labels on the wire, and the zone's part becomes a 2-byte pointer.
  const ownLabels = zone === "." ? name.length : name.length - zone.length;
  return ownLabels + 2 + 10;
}

export function decodeMessage(bytes: Buffer): Message {
  const reader = new WireReader(bytes);
  const header = decode(Buffer.concat([reader.bytes(4)], HEADER_BYTES));
  const { opcode, rcode } = header as typeof header & { opcode: string; rcode: string };
  const counts = [reader.u16(), reader.u16(), reader.u16(), reader.u16()] as const;
  return {
    bytes,
    isReply: header.flag_qr,
    opcode,
    rcode,
    authoritative: header.flag_aa,
    truncated: header.flag_tc,
    recursionAvailable: header.flag_ra,
    questions: readSection(reader, counts[0], readQuestion),
    answers: readSection(reader, counts[1], readRecord),
    authorities: readSection(reader, counts[2], readRecord),
    additionals: readSection(reader, counts[3], readRecord),
  };
}

/** Servers leave the question out of some errors, and of the later messages of a transfer. */
export function isReplyTo(reply: Message, { opcode, question }: Request): boolean {
  const asked = reply.questions.every(({ name, type }) => name === question.name && type === question.type);
  const mayOmit = opcode === "UPDATE" || question.type === "AXFR" || !isAnswer(reply);
  return reply.isReply && reply.opcode === opcode && asked && (reply.questions.length > 0 || mayOmit);
}

/** Whether the reply to a query says something about the name, rather than that the query failed. */
export function isAnswer({ rcode }: Message): boolean {
  return rcode === "NOERROR" || rcode === "NXDOMAIN";
}

/** The bytes after their 16-bit length, as TCP frames a message and TSIG a MAC. */
export function withLength(bytes: Buffer): Buffer {
  const length = Buffer.alloc(2);
  length.writeUInt16BE(bytes.length);
  return Buffer.concat([length, bytes]);
}

function readSection<Item>(reader: WireReader, count: number, read: (reader: WireReader) => Item): Item[] {
  const items: Item[] = [];
  while (items.length < count) items.push(read(reader));
  return items;
}

function readQuestion(reader: WireReader): SetRef {
  const question = { name: reader.name(), type: typeFromCode(reader.u16()) };
  reader.u16();
  return question;
}

function readRecord(reader: WireReader): IncomingRecord {
  const record = {
    offset: reader.offset,
    name: reader.name(),
    type: typeFromCode(reader.u16()),
    class: reader.u16(),
    ttl: reader.u32(),
    dataLength: reader.u16(),
    dataOffset: reader.offset,
  };
  reader.skip(record.dataLength);
  return record;
}
