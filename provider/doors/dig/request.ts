import { randomBytes } from "node:crypto";
import { CLASS } from "../../dns/message";
import type { Label } from "../../dns/name";
import { typeCode } from "../../dns/record-type";
import { nameOctets } from "../../dns/types/names";
import { WireWriter } from "../../dns/wire";
import { DigError, type Query } from "./settings";
import { OPTION_CODES } from "./values";

export const HEADER_FLAGS = {
  qr: 0x8000,
  aa: 0x400,
  tc: 0x200,
  rd: 0x100,
  ra: 0x80,
  z: 0x40,
  ad: 0x20,
  cd: 0x10,
} as const;
export const EDNS_FLAGS = { do: 0x8000, co: 0x4000 } as const;

const OPTION_HEADER_BYTES = 4;
const SOA_BYTES = 22;
const CLIENT_COOKIE = randomBytes(8);

/** A query whose name has been settled. The labels keep the case in which they were typed. */
export interface Question extends Query {
  readonly labels: readonly Label[];
  readonly type: number;
}

export function isTransfer({ type }: Query): boolean {
  return type === typeCode("AXFR") || type === typeCode("IXFR");
}

export function cookieOf({ cookie }: Query): Buffer | undefined {
  return cookie === true ? CLIENT_COOKIE : cookie || undefined;
}

export function encodeQuestion(id: number, question: Question): Buffer {
  const {
    aaflag: aa,
    tcflag: tc,
    raflag: ra,
    zflag: z,
    adflag: ad,
    cdflag: cd,
    headerOnly,
    edns,
    ixfrSerial,
  } = question;
  const set = { qr: false, aa, tc, rd: question.recurse && !isTransfer(question), ra, z, ad, cd };
  const flags = Object.entries(HEADER_FLAGS).reduce(
    (bits, [name, bit]) => bits | (set[name as keyof typeof set] ? bit : 0),
    question.opcode << 11,
  );
  const incremental = question.type === typeCode("IXFR") && !headerOnly;
  const writer = new WireWriter();
  for (const word of [id, flags, Number(!headerOnly), 0, Number(incremental), Number(edns !== undefined)])
    writer.u16(word);
  const writeQuestion = (type: number) => {
    writer.octets(nameOctets(question.labels));
    writer.u16(type);
    writer.u16(question.class ?? CLASS.IN);
  };
  if (!headerOnly) writeQuestion(question.type);
  if (incremental) {
    // RFC 1995: an SOA of which only the serial counts.
    const soa = Buffer.alloc(SOA_BYTES);
    soa.writeUInt32BE(ixfrSerial ?? 0, 2);
    writeQuestion(typeCode("SOA"));
    writer.u32(0);
    writer.u16(soa.length);
    writer.bytes(soa);
  }
  if (edns !== undefined) writeOpt(writer, question, edns);
  return writer.finish();
}

function writeOpt(writer: WireWriter, question: Question, version: number): void {
  const { nsid, subnet, expire, keepalive, padding } = question;
  const empty = Buffer.alloc(0);
  const wanted = {
    NSID: nsid && empty,
    ECS: subnet,
    COOKIE: cookieOf(question),
    EXPIRE: expire && empty,
    KEEPALIVE: keepalive && empty,
  };
  const options: { code: number; data: Buffer }[] = Object.entries(wanted).flatMap(([name, data]) =>
    data ? { code: OPTION_CODES[name as keyof typeof wanted], data } : [],
  );
  options.push(...question.ednsopts);
  const size = () => options.reduce((sum, { data }) => sum + OPTION_HEADER_BYTES + data.length, 0);

  writer.octets(nameOctets([]));
  const flags =
    (question.ednsflags & 0x3fff) |
    (question.dnssec ? EDNS_FLAGS.do : 0) |
    (question.coflag ? EDNS_FLAGS.co : 0);
  for (const word of [typeCode("OPT"), question.bufsize, version, flags]) writer.u16(word);
  if (padding > 0) {
    const unpadded = writer.finish().length + 2 + size() + OPTION_HEADER_BYTES;
    options.push({
      code: OPTION_CODES.PADDING,
      data: Buffer.alloc((padding - (unpadded % padding)) % padding),
    });
  }
  if (size() > 0xf000) throw new DigError("the EDNS options do not fit a message");
  writer.u16(size());
  for (const { code, data } of options) {
    writer.u16(code);
    writer.u16(data.length);
    writer.bytes(data);
  }
}
