import { HEADER_BYTES, type IncomingRecord, type Message } from "../../dns/message";
import { WireReader } from "../../dns/wire";
import { ednsLines, optOf } from "./edns-text";
import { questionLine, recordLine, type Style } from "./record-text";
import { cookieOf, HEADER_FLAGS } from "./request";
import { OPCODES } from "./values";

/** NOTZONE, the last code of the header that has a name. */
const LAST_NAMED_RCODE = 10;
const EXTENDED_RCODES: Record<number, string> = { 16: "BADVERS", 23: "BADCOOKIE" };

/** With the upper bits that EDNS adds. */
export function statusOf(message: Message): string {
  const code = (message.bytes.readUInt8(3) & 0xf) | (((optOf(message)?.ttl ?? 0) >>> 24) << 4);
  if (code <= LAST_NAMED_RCODE) return message.rcode;
  return EXTENDED_RCODES[code] ?? (code < 16 ? `RESERVED${code}` : `?${code}`);
}

export function messageLines(message: Message, style: Style): string[] {
  const { bytes, isReply, additionals } = message;
  const { comments } = style;
  const lines = comments ? headerLines(message, style) : [];
  const opt = optOf(message);
  if (comments && opt)
    lines.push(
      ";; OPT PSEUDOSECTION:",
      ...ednsLines(message, opt, isReply && style.judgesCookie ? cookieOf(style) : undefined),
    );
  const section = (title: string, shown: boolean, entries: readonly string[]) => {
    if (!shown || entries.length === 0) return;
    if (comments) lines.push(`;; ${title}:`);
    for (const entry of entries) lines.push(entry);
    if (comments) lines.push("");
  };
  const records = (list: readonly IncomingRecord[]) => list.map((record) => recordLine(bytes, record, style));
  if (style.headerOnly && !isReply && comments && style.question) lines.push(";; QUESTION SECTION:", "");
  const reader = new WireReader(bytes, HEADER_BYTES);
  const updates = opcodeOf(message) === "UPDATE";
  section(
    `${updates ? "ZONE" : "QUESTION"} SECTION`,
    style.question,
    message.questions.map(() => questionLine(reader.labels(), reader.u16(), reader.u16(), style)),
  );
  section(`${updates ? "PREREQUISITE" : "ANSWER"} SECTION`, style.answer, records(message.answers));
  section(`${updates ? "UPDATE" : "AUTHORITY"} SECTION`, style.authority, records(message.authorities));
  section(
    "ADDITIONAL SECTION",
    style.additional,
    records(additionals.filter(({ type }) => type !== "OPT" && type !== "TSIG")),
  );
  section("TSIG PSEUDOSECTION", style.additional, records(additionals.filter(({ type }) => type === "TSIG")));
  return lines;
}

function headerLines(message: Message, style: Style): string[] {
  const { bytes, isReply, questions, answers, authorities, additionals } = message;
  const bits = bytes.readUInt16BE(2);
  const flags = Object.entries(HEADER_FLAGS).map(([name, bit]) =>
    bits & bit && name !== "z" ? ` ${name}` : "",
  );
  const counts = `QUERY: ${questions.length}, ANSWER: ${answers.length}, AUTHORITY: ${authorities.length}, ADDITIONAL: ${additionals.length}`;
  const lines = [isReply ? ";; Got answer:" : ";; Sending:"];
  if (questions.some(({ name }) => `.${name}`.endsWith(".local."))) {
    lines.push(
      ";; WARNING: .local is reserved for Multicast DNS",
      ";; You are currently testing what happens when an mDNS query is leaked to DNS",
    );
  }
  lines.push(
    `;; ->>HEADER<<- opcode: ${opcodeOf(message)}, status: ${statusOf(message)}, id: ${bytes.readUInt16BE(0)}`,
    `;; flags:${flags.join("")}${bits & HEADER_FLAGS.z ? "; MBZ: 0x4" : ""}; ${counts}`,
  );
  if (isReply && bits & HEADER_FLAGS.rd && !message.recursionAvailable)
    lines.push(";; WARNING: recursion requested but not available");
  if (
    isReply &&
    style.edns !== undefined &&
    !optOf(message) &&
    ["FORMERR", "NOTIMP"].includes(statusOf(message))
  ) {
    lines.push(
      "",
      `;; WARNING: EDNS query returned status ${statusOf(message)} - retry with '${style.dnssec ? "+nodnssec " : ""}+noedns'`,
    );
  }
  return [...lines, ""];
}

function opcodeOf({ bytes }: Message): string {
  const code = (bytes.readUInt8(2) >> 3) & 0xf;
  return OPCODES[code] ?? `RESERVED${code}`;
}
