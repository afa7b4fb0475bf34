import ipaddr from "ipaddr.js";
import type { IncomingRecord, Message } from "../../dns/message";
import { longDuration } from "./record-text";
import { EDNS_FLAGS } from "./request";
import { OPTION_CODES } from "./values";

/** RFC 8914. */
const EXTENDED_ERRORS =
  "Other,Unsupported DNSKEY Algorithm,Unsupported DS Digest Type,Stale Answer,Forged Answer,DNSSEC Indeterminate,DNSSEC Bogus,Signature Expired,Signature Not Yet Valid,DNSKEY Missing,RRSIGs Missing,No Zone Key Bit Set,NSEC Missing,Cached Error,Not Ready,Blocked,Censored,Filtered,Prohibited,Stale NXDOMAIN Answer,Not Authoritative,Not Supported,No Reachable Authority,Network Error,Invalid Data".split(
    ",",
  );

export function optOf({ additionals }: Message): IncomingRecord | undefined {
  return additionals.find(({ type }) => type === "OPT");
}

export function optionsOf(message: Message): { code: number; data: Buffer }[] {
  const { dataOffset = 0, dataLength = 0 } = optOf(message) ?? {};
  const options = [];
  for (let rest = message.bytes.subarray(dataOffset, dataOffset + dataLength); rest.length >= 4;) {
    const end = 4 + rest.readUInt16BE(2);
    options.push({ code: rest.readUInt16BE(0), data: rest.subarray(4, end) });
    rest = rest.subarray(end);
  }
  return options;
}

/** `cookie` is the one that was sent, where this is its reply. */
export function ednsLines(message: Message, { ttl, class: size }: IncomingRecord, cookie?: Buffer): string[] {
  const flags = Object.entries(EDNS_FLAGS).map(([name, bit]) => (ttl & bit ? ` ${name}` : ""));
  const unassigned = ttl & 0x3fff ? `; MBZ: 0x${(ttl & 0x3fff).toString(16).padStart(4, "0")},` : ";";
  const first = `; EDNS: version: ${(ttl >>> 16) & 0xff}, flags:${flags.join("")}${unassigned} udp: ${size}`;
  return [first, ...optionsOf(message).map(({ code, data }) => `; ${optionText(code, data, cookie)}`)];
}

function optionText(code: number, data: Buffer, sent?: Buffer): string {
  const readable = (bytes: Buffer) => bytes.toString("latin1").replace(/[^ -~]/g, ".");
  const dump =
    data.length > 0 ? ` ${data.toString("hex").replace(/..(?!$)/g, "$& ")} ("${readable(data)}")` : "";
  switch (code) {
    case OPTION_CODES.NSID:
      return `NSID:${dump}`;
    case OPTION_CODES.ECS:
      return `CLIENT-SUBNET:${subnetText(data) ?? dump}`;
    case OPTION_CODES.EXPIRE:
      return `EXPIRE:${data.length === 4 ? ` ${data.readUInt32BE(0)} (${longDuration(data.readUInt32BE(0))})` : dump}`;
    case OPTION_CODES.COOKIE: {
      const ours = sent?.subarray(0, 8).equals(data.subarray(0, 8));
      const verdict = !sent ? "" : !ours ? " (bad)" : data.length > 8 ? " (good)" : " (echoed)";
      return `COOKIE:${data.length > 0 ? ` ${data.toString("hex")}` : ""}${verdict}`;
    }
    case OPTION_CODES.KEEPALIVE:
      return `TCP KEEPALIVE:${data.length === 2 ? ` ${(data.readUInt16BE(0) / 10).toFixed(1)} secs` : dump}`;
    case OPTION_CODES.PADDING:
      return `PAD:${data.length > 0 ? ` (${data.length} bytes)` : ""}`;
    case OPTION_CODES.EDE: {
      if (data.length < 2) return `EDE:${dump}`;
      const meaning = EXTENDED_ERRORS[data.readUInt16BE(0)];
      return `EDE: ${data.readUInt16BE(0)}${meaning ? ` (${meaning})` : ""}${data.length > 2 ? `: (${readable(data.subarray(2))})` : ""}`;
    }
    default:
      return `OPT=${code}:${dump}`;
  }
}

function subnetText(data: Buffer): string | undefined {
  const size = data.length < 4 ? undefined : [0, 4, 16][data.readUInt16BE(0)];
  if (size === undefined || data.length > 4 + size) return undefined;
  const address =
    size === 0 ? "0" : ipaddr.fromByteArray([...Buffer.concat([data.subarray(4)], size)]).toString();
  return ` ${address}/${data[2]}/${data[3]}`;
}
