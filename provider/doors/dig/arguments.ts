import { version } from "../../../package.json";
import { UserError } from "../../base/problems";
import { counted, printable } from "../cli/printable";
import { type DigOption, OPTIONS, setType, type Target } from "./options";
import { DigError, type Globals, type Query, type Tool } from "./settings";
import { classIn } from "./values";

/**
 * Reads dig's and mdig's words. What comes before the first name is the default of every query. After that, dig's
 * options belong to the name before them, and mdig's to the name after them.
 */
export class CommandLine {
  readonly queries: Query[] = [];
  readonly warnings: string[] = [];
  /** What the lines of dig's file of queries have changed by the time of each. */
  readonly laterGlobals = new Map<Query, Partial<Globals>>();
  readonly #changedLater: Partial<Globals> = {};

  constructor(
    private readonly tool: Tool,
    readonly defaults: Query,
    readonly globals: Globals,
  ) {}

  read(words: readonly string[], defaults = this.defaults): void {
    let query = defaults;
    let bareTypes = this.tool === "dig";
    const begin = (name: string) => {
      const begun = {
        ...(this.tool === "dig" && query !== defaults ? this.defaults : query),
        name,
        banner: query === defaults ? this.banner(words, defaults) : undefined,
      };
      this.queries.push(begun);
      query = this.tool === "dig" ? begun : { ...defaults };
      return begun;
    };
    const rest = [...words];
    for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
      if (word.startsWith("%")) break;
      const target = { query, globals: this.globals, begin };
      if (word.startsWith("+")) this.#plus(word, target);
      else if (word.startsWith("-")) {
        const name = this.#dash(word, rest, target);
        if (name === "-t" || name === "-c") bareTypes = false;
      } else if (word.startsWith("@")) {
        const holder = this.tool === "dig" ? query : this.defaults;
        const inherited = holder !== this.defaults && holder.servers === this.defaults.servers;
        holder.servers = [...(inherited ? [] : holder.servers), word.slice(1)];
      } else if (!bareTypes || !this.#typeOrClass(word, target)) begin(word);
    }
  }

  /** dig reads each later line only when those before it are answered, so its global options do not reach back. */
  readLaterLine(words: readonly string[]): void {
    const [before, count] = [{ ...this.globals }, this.queries.length];
    this.read(words, { ...this.defaults });
    const changed = Object.entries(this.globals).filter(
      ([key, value]) => value !== before[key as keyof Globals],
    );
    Object.assign(this.#changedLater, Object.fromEntries(changed));
    for (const query of this.queries.slice(count)) this.laterGlobals.set(query, { ...this.#changedLater });
  }

  /** Only the first tells of the servers and the options. Unlike dig's, it does not repeat a secret. */
  banner(words: readonly string[], { servers }: Query): string[] | undefined {
    if (this.tool !== "dig" || !this.globals.cmd) return undefined;
    const holdsKey = (word: string, index: number) =>
      /^-[46ur]*y./.test(word) || /^-[46ur]*y$/.test(words[index - 1] ?? "");
    const shown = words.map((word, index) =>
      holdsKey(word, index) ? word.replace(/[^:]*$/, "[secret]") : word,
    );
    const title = printable(`; <<>> dnsform ${version} <<>> ${shown.join(" ")}`);
    const found = servers.length > 0 ? [`; (${counted(servers.length, "server")} found)`] : [];
    return this.queries.length > 0
      ? [title]
      : ["", title, ...found, `;; global options:${this.globals.short ? " +short" : ""} +cmd`];
  }

  #typeOrClass(word: string, target: Target): boolean {
    const { query } = target;
    const [hadType, hadClass] = [query.type !== undefined, query.class !== undefined];
    const own = query !== this.defaults && this.defaults.type === undefined;
    if (setType(target, word)) {
      if (hadType && own && !query.name?.endsWith(".arpa."))
        this.warnings.push(";; Warning, extra type option");
      return true;
    }
    const found = classIn(word);
    if (found !== undefined && hadClass) this.warnings.push(";; Warning, extra class option");
    query.class = found ?? query.class;
    return found !== undefined;
  }

  #plus(word: string, target: Target): void {
    const [, no, typed = "", value] =
      /^\+(no)?([^=]*)(?:=(.*))?$/s.exec(word.replace(/^[^=]*/, (name) => name.toLowerCase())) ?? [];
    const shown = `+${no ?? ""}${typed}`;
    const exact = OPTIONS.find(({ names }) => names.includes(`+${typed}`));
    const begun = OPTIONS.filter(({ names }) => names.some((name) => name.startsWith(`+${typed}`)));
    const usable = begun.filter(({ apply, only = this.tool }) => apply && only === this.tool);
    const [option, rival] = exact ? [exact] : usable.length > 0 ? usable : begun;
    if (!option || typed === "") throw new DigError(`Invalid option: ${shown}; -h lists them`);
    if (rival)
      throw new DigError(
        `${shown} may mean ${(usable.length > 0 ? usable : begun).map(({ names }) => names[0]).join(" or ")}`,
      );
    if (option.apply && value !== undefined && !option.value) throw new DigError(`${shown} takes no value`);
    if (option.apply && value === undefined && !no && option.value?.startsWith("="))
      throw new DigError(`${shown} needs ${option.value}`);
    this.#apply(option, shown, target, !no, value);
  }

  /** Gives the option's name. Flags may be run together, and a value may follow its letter at once. */
  #dash(word: string, rest: string[], target: Target): string {
    const [, name = "", joined] =
      (word.startsWith("--") ? /^([^=]*)(?:=(.*))?$/s : /^(-.?)(.+)?$/s).exec(word) ?? [];
    const option = OPTIONS.find(({ names }) => names.includes(name));
    if (!option) throw new DigError(`Invalid option: ${name}; -h lists them`);
    const value = option.value ? (joined ?? rest.shift()) : undefined;
    if (option.value && value === undefined) throw new DigError(`${name} needs ${option.value}`);
    if (!option.value && joined) rest.unshift(`-${joined}`);
    this.#apply(option, name, target, true, value);
    return name;
  }

  /** No message quotes the value, which may be a key. */
  #apply(
    { apply, help, value: form, only = this.tool }: DigOption,
    shown: string,
    target: Target,
    on: boolean,
    value?: string,
  ): void {
    if (!apply) throw new DigError(`${shown} cannot be used: ${help}`);
    if (only !== this.tool) throw new DigError(`${shown} is an option of ${only} alone`);
    try {
      apply(target, on, value);
    } catch (error) {
      // The usual fix for a key is in the manifest's terms.
      if (error instanceof UserError)
        throw new DigError(`${shown}: ${error.problems[0]?.message}; it takes ${form}`);
      if (!(error instanceof DigError)) throw error;
      throw new DigError(`${shown} ${error.message}`, shown.startsWith("+") ? error.status : undefined);
    }
  }
}

export function helpLines(tool: Tool): string[] {
  const usage =
    tool === "dig"
      ? [
          "Usage: dnsform dig [@SERVER] [OPTIONS] [NAME] [TYPE] [CLASS] [OPTIONS] ...",
          "Options before the first name hold for every query, and later ones for the name before them.",
        ]
      : [
          "Usage: dnsform mdig @SERVER [OPTIONS] NAME [[OPTIONS] NAME] ...",
          "Options before the first name hold for every query, and later ones for the name after them.",
        ];
  const rows = OPTIONS.filter(({ apply, only = tool }) => apply && only === tool).map(
    ({ names: [name], value = "", help }) => {
      return `  ${(name.startsWith("+") || !value ? name + value : `${name} ${value}`).padEnd(27)} ${help}`;
    },
  );
  return [...usage, "A + option may be abbreviated, and +no turns it off.", "", ...rows];
}
