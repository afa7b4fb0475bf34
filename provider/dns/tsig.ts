import { UserError } from "../base/problems";
import { ADDITIONAL_COUNT_OFFSET, CLASS, type Message, withLength, writeRecord } from "./message";
import type { Name } from "./name";
import type { Signer } from "./signer";
import { WireReader, WireWriter } from "./wire";

/** The longest key name, the fixed fields, the longest algorithm name and the longest MAC. */
export const MAX_TSIG_BYTES = 255 + 10 + 26 + 16 + 64;

const FUDGE_SECONDS = 300;
const MAX_UNSIGNED_IN_A_ROW = 99;
const TIME_BYTES = 6;
const ERROR = { BADSIG: 16, BADKEY: 17, BADTIME: 18 } as const;
export const SET_CLOCKS = "set both clocks right, for example with NTP";

/** The server did not accept the request's signature, and so did not act on it. */
export class SignatureRejected extends UserError {}

/** NOTAUTH without a signature, which PowerDNS gives to a key that it does not allow. Nothing vouches for it. */
export class UnsignedRejection extends UserError {}

interface Signature {
  readonly keyName: Name;
  readonly algorithm: Name;
  /** The time of signing and the fudge, as on the wire. */
  readonly timers: Buffer;
  readonly mac: Buffer;
  readonly originalId: number;
  readonly error: number;
  readonly other: Buffer;
}

/** Signs one request and verifies the messages of its reply, in order (RFC 8945). */
export class TsigExchange {
  /** What the next MAC covers before its own message: the last MAC, and the unsigned messages since. */
  #covered: Buffer[] = [];
  #verified = false;
  #unsigned = 0;

  /** `server` is for errors. */
  constructor(
    private readonly key: Signer,
    private readonly server: string,
  ) {}

  sign(request: Buffer): Buffer {
    const timers = Buffer.alloc(TIME_BYTES + 2);
    timers.writeUInt16BE(FUDGE_SECONDS, timers.writeUIntBE(now(), 0, TIME_BYTES));
    const { name: keyName, algorithm } = this.key;
    const fields = { keyName, algorithm, timers, error: 0, other: Buffer.alloc(0) };
    const mac = this.key.sign(Buffer.concat([request, signedFields(fields)]));
    this.#covered = [withLength(mac)];

    const data = new WireWriter();
    data.name(algorithm, false);
    data.bytes(Buffer.concat([timers, withLength(mac), request.subarray(0, 2), Buffer.alloc(4)]));
    const record = new WireWriter();
    const text = data.finish().toString("latin1");
    writeRecord(record, { name: keyName, type: "TSIG", class: CLASS.ANY, ttl: 0, data: text }, false);
    return countAdditional(Buffer.concat([request, record.finish()]), 1);
  }

  /** A message that passes unsigned is vouched for only by a later one, so call `finish` before trusting any. */
  verify(reply: Message): void {
    const record = reply.additionals.at(-1);
    if (record?.type !== "TSIG") return this.#passUnsigned(reply);
    const signature = readSignature(record.name, new WireReader(reply.bytes, record.dataOffset));
    if (!this.#verified && reply.rcode === "NOTAUTH" && signature.error !== 0)
      throw this.#rejection(signature);
    if (signature.keyName !== this.key.name || signature.algorithm !== this.key.algorithm) {
      throw this.#forged("is signed with another key");
    }

    const original = countAdditional(Buffer.from(reply.bytes.subarray(0, record.offset)), -1);
    original.writeUInt16BE(signature.originalId);
    const fields = this.#verified ? signature.timers : signedFields(signature);
    const signed = Buffer.concat([...this.#covered, original, fields]);
    this.#covered = [withLength(signature.mac)];
    if (!this.key.verify(signed, signature.mac)) {
      throw this.#forged("has a signature that does not match");
    }
    const skew = now() - signature.timers.readUIntBE(0, TIME_BYTES);
    if (Math.abs(skew) > signature.timers.readUInt16BE(TIME_BYTES)) {
      const message = `the reply from ${this.server} is out of date: ${describeSkew(skew)}`;
      throw new UserError({ code: "ClockSkew", message, fix: SET_CLOCKS });
    }
    this.#verified = true;
    this.#unsigned = 0;
  }

  finish(): void {
    if (this.#unsigned > 0) throw this.#forged("ends with a message that is not signed");
  }

  #passUnsigned({ bytes, rcode }: Message): void {
    if (!this.#verified && rcode !== "NOERROR") {
      throw new (rcode === "NOTAUTH" ? UnsignedRejection : UserError)({
        code: "UnsignedReply",
        message: `${this.server} answered ${rcode} without a signature`,
        fix: `check this machine's clock, the name, algorithm and secret of the key ${this.key.name}, and that the server holds the zone`,
      });
    }
    if (!this.#verified) throw this.#forged("is not signed");
    if (++this.#unsigned > MAX_UNSIGNED_IN_A_ROW) {
      throw this.#forged(`has more than ${MAX_UNSIGNED_IN_A_ROW} unsigned messages in a row`);
    }
    this.#covered.push(bytes);
  }

  #rejection({ error, other }: Signature): SignatureRejected {
    const { name, algorithm } = this.key;
    const rejected = (code: string, cause: string, fix: string) =>
      new SignatureRejected({ code, message: `${this.server} rejected the key ${name}: ${cause}`, fix });
    switch (error) {
      case ERROR.BADKEY:
        return rejected(
          "UnknownKey",
          `it has no key of that name with the algorithm ${algorithm.split(".")[0]} (BADKEY)`,
          "use the name and algorithm in the server's configuration; Knot also says this of a key that no acl of the zone names",
        );
      case ERROR.BADSIG:
        return rejected(
          "WrongSecret",
          "the secret is wrong (BADSIG)",
          "use the secret in the server's configuration",
        );
      case ERROR.BADTIME: {
        const told = other.length === TIME_BYTES;
        const cause = told ? describeSkew(now() - other.readUIntBE(0, TIME_BYTES)) : "the clocks differ";
        return rejected("ClockSkew", `${cause} (BADTIME)`, SET_CLOCKS);
      }
      default:
        return rejected("KeyRejected", `TSIG error ${error}`, "look in the server's log");
    }
  }

  #forged(cause: string): UserError {
    return new UserError({
      code: "ForgedReply",
      message: `the reply from ${this.server} ${cause}, so it may be forged`,
      fix: "check that this is the right server, and that nothing on the way alters DNS messages",
    });
  }
}

function readSignature(keyName: Name, reader: WireReader): Signature {
  return {
    keyName,
    algorithm: reader.name(),
    timers: reader.bytes(TIME_BYTES + 2),
    mac: reader.bytes(reader.u16()),
    originalId: reader.u16(),
    error: reader.u16(),
    other: reader.bytes(reader.u16()),
  };
}

/** What a MAC covers after the message itself (section 4.3.3). */
function signedFields({
  keyName,
  algorithm,
  timers,
  error,
  other,
}: Omit<Signature, "mac" | "originalId">): Buffer {
  const writer = new WireWriter();
  writer.name(keyName, false);
  writer.u16(CLASS.ANY);
  writer.u32(0);
  writer.name(algorithm, false);
  writer.bytes(timers);
  writer.u16(error);
  writer.bytes(withLength(other));
  return writer.finish();
}

function countAdditional(message: Buffer, step: number): Buffer {
  message.writeUInt16BE(message.readUInt16BE(ADDITIONAL_COUNT_OFFSET) + step, ADDITIONAL_COUNT_OFFSET);
  return message;
}

function describeSkew(seconds: number): string {
  return `this machine's clock is ${Math.abs(seconds)} seconds ${seconds > 0 ? "ahead of" : "behind"} the server's`;
}

function now(): number {
  return Math.floor(Date.now() / 1000);
}
