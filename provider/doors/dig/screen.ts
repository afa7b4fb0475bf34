import type { IncomingRecord } from "../../dns/message";
import type { Terminal } from "../cli/terminal";
import { messageLines } from "./message-text";
import { dataText, type Style } from "./record-text";
import type { Question } from "./request";
import type { Globals, Query } from "./settings";
import type { Reply } from "./transport";

/** Prints as dig does. A transfer's records go out as they come. */
export class Screen {
  #banner: readonly string[] = [];

  constructor(
    private readonly terminal: Terminal,
    private readonly globals: Globals,
  ) {}

  /** The banner waits for the query's first answer. */
  begin({ banner }: Query): void {
    this.#banner = banner ?? [];
  }

  print(lines: readonly string[]): void {
    if (lines.length > 0) this.terminal.out.stream.write(`${lines.join("\n")}\n`);
  }

  /** A remark that `+nocomments` and `+short` silence. */
  remark({ comments }: Question, text: string): void {
    if (comments && !this.globals.short) this.print([`;; ${text}`]);
  }

  greet(shown = true): void {
    if (shown) this.print(this.#banner);
    this.#banner = [];
  }

  show(reply: Pick<Reply, "message"> & Partial<Reply>, question: Question): void {
    this.greet(this.globals.cmd && !this.globals.short);
    const { message } = reply;
    const style: Style = { ...question, split: this.globals.split };
    if (!this.globals.short) return this.print(messageLines(message, style));
    const records = [
      ...(question.answer ? message.answers : []),
      ...(question.trace ? message.authorities : []),
    ];
    this.print(records.map((record) => this.shortLine(reply, record, question)));
  }

  shortLine(
    { message, server, microseconds = 0 }: Pick<Reply, "message"> & Partial<Reply>,
    record: IncomingRecord,
    question: Question,
  ): string {
    const { trace, nssearch, identify, rrcomments = false } = question;
    const data = dataText(message.bytes, record, {
      ...question,
      split: this.globals.split,
      multiline: false,
      rrcomments,
    });
    const origin =
      identify && server ? ` from server ${server.address} in ${timeText(microseconds, question, "s")}.` : "";
    return `${trace || nssearch ? `${record.type} ` : ""}${data}${origin}`;
  }

  /** `size` is the last line of the statistics. */
  finish(
    { message, server, overTcp, microseconds, unverified }: Reply,
    question: Question,
    size = `MSG SIZE  rcvd: ${message.bytes.length}`,
  ): void {
    if (this.globals.short) return;
    const origin = `${server.address}#${this.globals.port}(${server.name})`;
    if (question.stats) {
      const warning = unverified ? [";; WARNING -- Some TSIG could not be validated"] : [];
      this.print([
        `;; Query time: ${timeText(microseconds, question, "sec")}`,
        `;; SERVER: ${origin} (${overTcp ? "TCP" : "UDP"})`,
        `;; WHEN: ${now()}`,
        `;; ${size}`,
        ...warning,
        "",
      ]);
    } else if (question.identify) {
      this.print([
        `;; Received ${message.bytes.length} bytes from ${origin} in ${timeText(microseconds, question, "s")}`,
        "",
      ]);
    }
  }
}

function timeText(microseconds: number, question: Question, unit: string): string {
  return question.microseconds ? `${microseconds} u${unit}` : `${Math.floor(microseconds / 1000)} m${unit}`;
}

function now(): string {
  const date = new Date();
  const [weekday, month, day, year] = date.toDateString().split(" ");
  const zone = new Intl.DateTimeFormat("en", { timeZoneName: "short" }).formatToParts(date).at(-1)?.value;
  return `${weekday} ${month} ${day} ${date.toTimeString().slice(0, 8)} ${zone} ${year}`;
}
