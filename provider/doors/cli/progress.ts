import type { Writable } from "node:stream";
import { printable } from "./printable";

const DELAY_MS = 500;
const REDRAW_MS = 200;
const ERASE_LINE = "\r\u001b[K";

/** One line that says what is being done, on a terminal and once it has taken a while. */
export class Progress {
  #timer?: NodeJS.Timeout;
  #stage = "";
  #started = 0;
  #drawnAt = 0;

  constructor(private readonly stream?: Writable & { columns?: number }) {}

  show(stage: string): void {
    if (!this.stream) return;
    this.#stage = stage;
    if (!this.#timer) this.#started = Date.now();
    this.#timer ??= setInterval(() => this.#draw(), REDRAW_MS).unref();
    // Long work in this process holds timers back.
    if (Date.now() - this.#drawnAt >= REDRAW_MS) this.#draw();
  }

  clear(): void {
    clearInterval(this.#timer);
    if (this.#drawnAt > 0) this.stream?.write(ERASE_LINE);
    this.#timer = undefined;
    this.#drawnAt = 0;
  }

  #draw(): void {
    const elapsed = Date.now() - this.#started;
    if (elapsed < DELAY_MS) return;
    this.#drawnAt = Date.now();
    const line = `${Math.round(elapsed / 1000)} s  ${printable(this.#stage)}`;
    this.stream?.write(ERASE_LINE + line.slice(0, (this.stream.columns || 80) - 1));
  }
}
