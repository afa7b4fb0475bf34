import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { version } from "../../../package.json";
import { systemCodeOf, UserError } from "../../base/problems";
import { decodeText } from "../../base/text-file";
import { typeCode } from "../../dns/record-type";
import { printable } from "../cli/printable";
import type { Terminal } from "../cli/terminal";
import { CommandLine, helpLines } from "./arguments";
import { ask, type DigRun, present } from "./ask";
import { candidates, serversFor } from "./names";
import { isTransfer, type Question } from "./request";
import { Screen } from "./screen";
import {
  defaultGlobals,
  defaultQuery,
  DIG_EXIT,
  DigError,
  type Globals,
  type Query,
  type Tool,
} from "./settings";
import { searchNameServers, trace } from "./trace";
import { transfer } from "./transfer";
import { causeOf, type Server, Transport } from "./transport";

/** Runs `dig` or `mdig`, and gives its exit status. */
export async function runLookups(tool: Tool, words: readonly string[], terminal: Terminal): Promise<number> {
  let transport: Transport | undefined;
  try {
    const line = await readCommandLine(tool, words, terminal);
    const { globals, queries, defaults } = line;
    if (globals.exit) {
      await terminal.out.print(globals.exit === "help" ? helpLines(tool) : [`dnsform ${tool} ${version}`]);
      return DIG_EXIT.fine;
    }
    await terminal.err.print(line.warnings);
    if (globals.zone !== undefined) (await import("./zone")).borrowZone(line);
    if (queries.length === 0 && tool === "dig" && globals.batchFile === undefined) {
      queries.push({
        ...defaults,
        banner: line.banner(words, defaults),
        name: globals.zone ?? ".",
        type: defaults.type ?? typeCode(globals.zone ? "SOA" : "NS"),
      });
    }
    globals.keepopen ||= tool === "mdig";
    const run = {
      globals,
      screen: new Screen(terminal, globals),
      transport: (transport = new Transport(globals)),
    };
    if (tool === "mdig") return await askTogether(line, run, terminal);
    let status: number = DIG_EXIT.fine;
    for (const query of queries) {
      Object.assign(globals, line.laterGlobals.get(query));
      if (!(await lookUp(query, run))) status = DIG_EXIT.noReply;
    }
    return status;
  } catch (error) {
    if (!(error instanceof DigError || error instanceof UserError)) throw error;
    await terminal.err.print([printable(`${tool}: ${error.message}`)]);
    const status = error instanceof DigError ? error.status : DIG_EXIT.usage;
    return tool === "mdig" && status === DIG_EXIT.internal ? DIG_EXIT.usage : status;
  } finally {
    transport?.close();
  }
}

async function readCommandLine(
  tool: Tool,
  words: readonly string[],
  terminal: Terminal,
): Promise<CommandLine> {
  const { out, env } = terminal;
  const line = new CommandLine(
    tool,
    defaultQuery(tool, tool === "dig" && out.stream.isTTY === true && !env.IDN_DISABLE),
    defaultGlobals(),
  );
  const digrc = join(env.HOME ?? "", ".digrc");
  if (tool === "dig" && env.HOME && !words.some((word) => /^-[46u]*r/.test(word)) && existsSync(digrc)) {
    await readLines(digrc, terminal, (defaults) => line.read(defaults));
    line.queries.length = 0;
  }
  line.read(words);
  if (line.globals.batchFile === undefined) return line;
  let first: Globals | undefined;
  await readLines(line.globals.batchFile, terminal, (query) => {
    if (first) return line.readLaterLine(query);
    line.read(query, { ...line.defaults });
    if (tool === "dig" && query.length > 0) first = { ...line.globals };
  });
  Object.assign(line.globals, first);
  return line;
}

async function readLines(path: string, terminal: Terminal, read: (words: string[]) => void): Promise<void> {
  let text: string;
  try {
    text = decodeText(path === "-" ? await terminal.readInput() : readFileSync(path), path);
  } catch (error) {
    throw error instanceof UserError
      ? error
      : new DigError(`couldn't open ${path} (${systemCodeOf(error)})`, DIG_EXIT.noBatchFile);
  }
  text.split(/\r\n?|\n/).forEach((line, index) => {
    try {
      if (!/^\s*[#;]/.test(line)) read(line.match(/\S+/g) ?? []);
    } catch (error) {
      throw error instanceof DigError
        ? new DigError(`${path}:${index + 1}: ${error.message}`, error.status)
        : error;
    }
  });
}

function questionsFor(query: Query, { globals }: DigRun): Question[] {
  return candidates(query, {
    ...globals,
    search: (globals.search || globals.domain !== undefined) && !query.trace,
  }).map((labels) => ({ ...query, labels, type: query.type ?? typeCode("A") }));
}

/** Says whether a server replied. */
async function lookUp(query: Query, run: DigRun): Promise<boolean> {
  const questions = questionsFor(query, run);
  const servers = await serversFor(query.servers, run.globals);
  for (const question of questions) {
    run.screen.begin(query);
    if (question.trace) return trace(question, servers, run);
    if (question.nssearch) return searchNameServers(question, servers, run);
    if (isTransfer(question)) return transfer(question, servers, run);
    const reply = await ask(question, servers, run);
    if (!reply) return false;
    const settled = reply.message.rcode !== "NXDOMAIN" || question === questions.at(-1);
    if (settled || run.globals.showsearch) present(reply, question, run);
    if (settled) break;
  }
  return true;
}

/** mdig sends every query before it waits, and prints each answer as it comes. */
async function askTogether(
  { queries, defaults, globals }: CommandLine,
  run: DigRun,
  terminal: Terminal,
): Promise<number> {
  if (defaults.servers.length === 0) throw new DigError("a server is required, as @ADDRESS or --zone ZONE");
  const questions = queries.flatMap((query) => questionsFor({ ...query, stats: false }, run));
  const [server] = (await serversFor(defaults.servers.slice(-1), globals)) as [Server];
  const answered = questions.map(async (question) => {
    for (let left = question.tries; ; left--) {
      try {
        present(await run.transport.ask(question, server, question.tcp ?? false, {}), question, run);
        return true;
      } catch (error) {
        const cause = causeOf(error);
        if (left > 1 && cause === "timed out") continue;
        await terminal.err.print([`response failed with ${cause}`]);
        return globals.continue;
      }
    }
  });
  return (await Promise.all(answered)).includes(false) ? DIG_EXIT.usage : DIG_EXIT.fine;
}
