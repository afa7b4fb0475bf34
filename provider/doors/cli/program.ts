import { CommanderError } from "commander";
import { UserError } from "../../base/problems";
import { defineProgram } from "./definition";
import { problemLines } from "./formats/problems";
import { EXIT, type ExitStatus } from "./options";
import { printable } from "./printable";
import { type Streams, Terminal } from "./terminal";

/** Runs one command line, and gives its exit status. */
export async function runProgram(args: readonly string[], streams: Streams): Promise<number> {
  const terminal = new Terminal(streams);
  let status: ExitStatus = EXIT.fine;
  try {
    // These have dig's syntax and exit statuses, not ours.
    const [command, ...words] = args;
    if (command === "dig" || command === "mdig")
      return await (await import("../dig/run")).runLookups(command, words, terminal);
    await defineProgram(terminal, (result) => (status = result)).parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.fine : EXIT.error;
    const lines =
      error instanceof UserError
        ? problemLines("error", error.problems, terminal.err.colors)
        : bugLines(error);
    await terminal.err.print(lines).catch(() => undefined);
    return EXIT.error;
  }
}

function bugLines(error: unknown): string[] {
  const trace = (error instanceof Error ? error.stack : undefined) ?? String(error);
  return [
    "error: this is a bug in dnsform; please report it with these lines",
    ...trace.split("\n").map(printable),
  ];
}
