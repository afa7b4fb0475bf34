import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { createColors } from "picocolors";
import { messageOf, type Problem, systemCodeOf, UserError } from "../../base/problems";
import { problemLines } from "./formats/problems";
import { Progress } from "./progress";

export type Colors = ReturnType<typeof createColors>;

/** The parts of `process` that commands use. */
export interface Streams {
  readonly stdin: Readable & { isTTY?: boolean };
  readonly stdout: Writable & { isTTY?: boolean };
  readonly stderr: Writable & { isTTY?: boolean };
  readonly env: NodeJS.ProcessEnv;
}

const CHUNK_LENGTH = 64 * 1024;

export class Output {
  readonly colors: Colors;
  #closed = false;

  constructor(
    readonly stream: Streams["stdout"],
    env: NodeJS.ProcessEnv,
    private readonly progress: Progress,
  ) {
    this.colors = createColors(stream.isTTY === true && !env.NO_COLOR && env.TERM !== "dumb");
    // Each write hears of its own failure.
    stream.on("error", () => undefined);
  }

  /** Writes as fast as the reader reads, and stops quietly once the reader has gone. */
  async print(lines: Iterable<string>): Promise<void> {
    this.progress.clear();
    let chunk = "";
    for (const line of lines) {
      if (this.#closed) return;
      chunk += `${line}\n`;
      if (chunk.length < CHUNK_LENGTH) continue;
      await this.#write(chunk);
      chunk = "";
    }
    if (chunk !== "") await this.#write(chunk);
  }

  report(severity: "error" | "warning", problems: readonly Problem[], most?: number): Promise<void> {
    return this.print(problemLines(severity, problems, this.colors, most));
  }

  async #write(chunk: string): Promise<void> {
    const error = await new Promise((resolve) => this.stream.write(chunk, resolve));
    if (!error) return;
    this.#closed = true;
    if (systemCodeOf(error) === "EPIPE") return;
    const message = `the output cannot be written (${messageOf(error)})`;
    throw new UserError({ code: "OutputFailed", message, fix: "check where it is sent" });
  }
}

export class Terminal {
  readonly out: Output;
  readonly err: Output;
  readonly env: NodeJS.ProcessEnv;
  readonly progress: Progress;

  constructor(private readonly streams: Streams) {
    this.env = streams.env;
    this.progress = new Progress(
      streams.stderr.isTTY && this.env.TERM !== "dumb" ? streams.stderr : undefined,
    );
    this.out = new Output(streams.stdout, this.env, this.progress);
    this.err = new Output(streams.stderr, this.env, this.progress);
  }

  get interactive(): boolean {
    return this.streams.stdin.isTTY === true;
  }

  readInput(): Promise<Buffer> {
    return buffer(this.streams.stdin);
  }

  /** Anything but a yes is a no, and so is the end of the input. */
  async confirm(question: string): Promise<boolean> {
    this.err.stream.write(`${question} [y/N] `);
    const answers = createInterface({ input: this.streams.stdin, terminal: false });
    const answer = await new Promise<string>((resolve) =>
      answers.once("line", resolve).once("close", () => resolve("")),
    );
    answers.close();
    return /^y(es)?$/i.test(answer.trim());
  }
}
