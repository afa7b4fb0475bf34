import { randomUUID } from "node:crypto";
import type { UserError } from "../../base/problems";
import { CLASS, type Message, type Request, withLength } from "../message";
import { type Name, parseName } from "../name";
import type { Ask, NegotiatedKey } from "../signer";
import { WireReader, WireWriter } from "../wire";
import type { SecurityContext } from "./gssapi";

const ALGORITHM = parseName("gss-tsig");
const GSSAPI_MODE = 3;
const WANTED_SECONDS = 3600;
/** The rest of a key's life is left for the requests that are under way. */
const USED_SHARE = 0.75;
/** RFC 3645 section 3.1.3.2. Kerberos takes one. */
const MOST_ROUNDS = 10;

/**
 * Passes tokens between a context that has begun and the server, until they share a key (RFC 3645 section 3.1).
 * The last token proves who the server is, so the signature on its message adds nothing.
 */
export async function negotiateKey(
  context: SecurityContext,
  firstToken: Buffer,
  ask: Ask,
  rejected: (cause: string) => UserError,
): Promise<NegotiatedKey> {
  const name = parseName(`${randomUUID()}.dnsform`);
  let token = firstToken;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const reply = await ask(tkeyQuery(name, token));
    const answer = readTkey(reply);
    if (!answer) throw rejected(reply.rcode === "NOERROR" ? "no TKEY record" : reply.rcode);
    if (answer.error !== 0) throw rejected(`TKEY error ${answer.error}`);
    token = await context.step(answer.token);
    if (!context.isEstablished) continue;
    return {
      name,
      algorithm: ALGORITHM,
      staleAt: Date.now() + Math.min(answer.seconds, context.seconds, WANTED_SECONDS) * USED_SHARE * 1000,
      sign: (data) => context.sign(data),
      verify: (data, mac) => context.verify(data, mac),
    };
  }
  throw rejected(`no agreement after ${MOST_ROUNDS} rounds`);
}

/** RFC 2930 section 2. */
function tkeyQuery(name: Name, token: Buffer): Request {
  const now = Math.floor(Date.now() / 1000);
  const writer = new WireWriter();
  writer.name(ALGORITHM, false);
  for (const time of [now, now + WANTED_SECONDS]) writer.u32(time);
  for (const field of [GSSAPI_MODE, 0]) writer.u16(field);
  writer.bytes(withLength(token));
  writer.u16(0);
  const question = { name, type: "TKEY", class: CLASS.ANY };
  const data = writer.finish().toString("latin1");
  return { opcode: "QUERY", question, additionals: [{ ...question, ttl: 0, data }] };
}

function readTkey({ rcode, answers, bytes }: Message) {
  const record = answers.find(({ type }) => type === "TKEY");
  if (!record || rcode !== "NOERROR") return undefined;
  const reader = new WireReader(bytes, record.dataOffset);
  reader.name();
  const [inception, expiry] = [reader.u32(), reader.u32()];
  reader.u16();
  return { seconds: (expiry - inception) >>> 0, error: reader.u16(), token: reader.bytes(reader.u16()) };
}
