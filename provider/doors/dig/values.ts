import { isIP } from "node:net";
import { Secret } from "../../base/secret";
import { parseName } from "../../dns/name";
import { parseAddress, reverseName } from "../../dns/reverse";
import { TsigKey } from "../../dns/tsig-key";
import { DIG_EXIT, DigError, type Globals } from "./settings";

export const CLASSES: Readonly<Record<string, number>> = {
  IN: 1,
  CH: 3,
  CHAOS: 3,
  HS: 4,
  HESIOD: 4,
  NONE: 254,
  ANY: 255,
};
export const OPCODES = ["QUERY", "IQUERY", "STATUS", "RESERVED3", "NOTIFY", "UPDATE"];
export const OPTION_CODES = {
  LLQ: 1,
  NSID: 3,
  DAU: 5,
  DHU: 6,
  N3U: 7,
  ECS: 8,
  EXPIRE: 9,
  COOKIE: 10,
  KEEPALIVE: 11,
  PADDING: 12,
  PAD: 12,
  CHAIN: 13,
  "KEY-TAG": 14,
  EDE: 15,
} as const;

export function whole(text: string | undefined, most: number): number {
  if (text !== undefined && /^\d+$/.test(text) && Number(text) <= most) return Number(text);
  throw new DigError(`needs a number from 0 to ${most}`, DIG_EXIT.internal);
}

export function hexIn(text: string): Buffer {
  if (/^(?:[0-9a-f]{2})*$/i.test(text)) return Buffer.from(text, "hex");
  throw new DigError("needs pairs of hexadecimal digits");
}

/** A name in `table`, or a number. */
export function codeIn(
  text: string | undefined,
  table: Readonly<Record<string, number>>,
  most: number,
): number {
  const key = text?.toUpperCase() ?? "";
  return Object.hasOwn(table, key) ? (table[key] as number) : whole(text, most);
}

export function classIn(text: string): number | undefined {
  const [, number] = /^class(\d{1,5})$/i.exec(text) ?? [];
  if (number) return Number(number) <= 0xffff ? Number(number) : undefined;
  return Object.hasOwn(CLASSES, text.toUpperCase()) ? CLASSES[text.toUpperCase()] : undefined;
}

/** Anything but a whole address has its labels reversed, so that `-x 192.0` names a zone. */
export function reversed(text: string): string {
  const address = isIP(text) === 6 ? parseAddress(text) : undefined;
  return address ? reverseName(address) : `${text.split(".").reverse().join(".")}.in-addr.arpa.`;
}

/** The data of a CLIENT-SUBNET option (RFC 7871). */
export function subnet(text = ""): Buffer {
  const [typed = "", length, extra] = (text === "0" ? "0/0" : text).split("/");
  const labels = typed.split(".").length;
  const address = parseAddress(typed.includes(":") || labels > 3 ? typed : typed + ".0".repeat(4 - labels));
  if (!address || extra !== undefined) throw new DigError("needs an address, with an optional /LENGTH");
  const bytes = address.toByteArray();
  const bits = length === undefined ? bytes.length * 8 : Math.min(whole(length, 255), bytes.length * 8);
  const kept = bytes
    .slice(0, Math.ceil(bits / 8))
    .map((byte, index) => byte & (0xff00 >> Math.min(bits - index * 8, 8)));
  return Buffer.from([0, bytes.length === 4 ? 1 : 2, bits, 0, ...kept]);
}

export function source(text: string): Globals["source"] {
  const [localAddress = "", port] = text.split("#");
  if (!isIP(localAddress)) throw new DigError("needs an address of this machine, with an optional #PORT");
  return { localAddress, localPort: port === undefined ? undefined : whole(port, 0xffff) };
}

export function inlineKey(text: string): TsigKey {
  const [secret, name, algorithm = "hmac-md5", extra] = text.split(":").reverse();
  if (!secret || !name || extra !== undefined) throw new DigError("needs [ALGORITHM:]NAME:SECRET");
  return new TsigKey(parseName(name), algorithm, new Secret(secret));
}
