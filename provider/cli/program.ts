import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { version } from "../../package.json";
import { UserError } from "../base/problems";
import { problemLines } from "./formats/problems";
import { EXIT, type ExitStatus, FORMATS } from "./options";
import { printable } from "./printable";
import { type Streams, Terminal } from "./terminal";

type Action<Options> = (options: Options, terminal: Terminal) => Promise<ExitStatus>;

/** Runs one command line, and gives its exit status. */
export async function runProgram(args: readonly string[], streams: Streams): Promise<ExitStatus> {
  const terminal = new Terminal(streams);
  let status: ExitStatus = EXIT.fine;
  try {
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

function defineProgram(terminal: Terminal, finish: (status: ExitStatus) => void): Command {
  // A command's module loads only when it runs, so that --help and typing errors answer at once.
  const lazily =
    <Options>(load: () => Promise<Action<Options>>) =>
    async (options: Options) =>
      finish(await (await load())(options, terminal));

  const program = new Command("dnsform")
    .description("DNS as code: compare a manifest with live DNS, and apply the difference.")
    .version(version)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => terminal.out.stream.write(text),
      writeErr: (text) => terminal.err.stream.write(text),
      outputError: (text, write) => write(text.split("\n").map(printable).join("\n")),
    });

  const manifestCommand = (name: string, description: string) =>
    program
      .command(name)
      .description(description)
      .addOption(
        single("-f, --file <path>", "the manifest: a file, or a folder of files").default("dnsform.yaml"),
      )
      .addOption(new Option("--format <format>", "how to print the result").choices(FORMATS).default("text"))
      .addOption(
        single(
          "--store <path>",
          "the store (default: DNSFORM_STORE, or .dnsform/store.db beside the manifest)",
        ),
      );
  const runCommand = (name: string, description: string) =>
    manifestCommand(name, description)
      .option("--zone <zone>", "only this zone, by name or label; may be repeated", collect)
      .addOption(single("--previous <path>", "the last applied manifest, for a store that starts empty"));
  const overwrite = ["--overwrite", "take over live record sets that hold other data"] as const;

  manifestCommand("validate", "check the manifest, without asking DNS or the store").action(
    lazily(async () => (await import("./commands/validate")).validate),
  );
  runCommand("plan", "show what apply would change")
    .option("--detailed-exitcode", "exit with 2 if there are changes")
    .option(...overwrite)
    .action(lazily(async () => (await import("./commands/plan")).plan));
  runCommand("apply", "show the plan, ask, and make the changes")
    .option("-y, --yes", "do not ask")
    .option(...overwrite)
    .option("--comment <text>", "why, for the history")
    .action(lazily(async () => (await import("./commands/apply")).apply));
  runCommand("drift", "compare live records with declared ones; exit with 2 if they differ").action(
    lazily(async () => (await import("./commands/drift")).drift),
  );
  return program;
}

/** A path that is empty (an unset variable) or given twice would silently mean something else. */
function single(flags: string, description: string): Option {
  let given = false;
  return new Option(flags, description).argParser((path) => {
    if (path === "") throw new InvalidArgumentError("Give a path.");
    if (given) throw new InvalidArgumentError("Give this option once.");
    given = true;
    return path;
  });
}

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function bugLines(error: unknown): string[] {
  const trace = (error instanceof Error ? error.stack : undefined) ?? String(error);
  return [
    "error: this is a bug in dnsform; please report it with these lines",
    ...trace.split("\n").map(printable),
  ];
}
