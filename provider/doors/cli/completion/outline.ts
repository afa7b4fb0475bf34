import type { Command } from "commander";

/** What may stand in a place: a path, or one of some words. Free text has no words. */
export type Value = "path" | readonly string[];

export interface Flag {
  readonly names: readonly string[];
  readonly description: string;
  readonly value?: Value;
}

/** What a shell needs to know of a command. */
export interface Outline {
  readonly name: string;
  /** With its parents' names, as in `dnsform user create`. */
  readonly fullName: string;
  readonly description: string;
  readonly flags: readonly Flag[];
  readonly operands: Value;
  readonly commands: readonly Outline[];
}

/** The placeholders that stand for a path in the commands' help. */
const PATH = /^(path|file|folder|changes)$/i;

export function outlineOf(command: Command, fullName = command.name()): Outline {
  const help = command.createHelp();
  const operands = command.registeredArguments;
  return {
    name: command.name(),
    fullName,
    description: command.description(),
    flags: help.visibleOptions(command).map(({ short, long, description, required, flags, argChoices }) => ({
      names: [short, long].filter((name) => name !== undefined),
      description,
      value: required
        ? PATH.test(/<(\w*)/.exec(flags)?.[1] ?? "")
          ? "path"
          : (argChoices ?? [])
        : undefined,
    })),
    operands: operands.some((operand) => PATH.test(operand.name()))
      ? "path"
      : operands.flatMap(({ argChoices }) => argChoices ?? []),
    commands: help.visibleCommands(command).map((child) => ({
      ...outlineOf(child, `${fullName} ${child.name()}`),
      ...(child.name() === "help" && { operands: command.commands.map((sibling) => sibling.name()) }),
    })),
  };
}

/** A command, and all those beneath it. */
export function everyCommand(command: Outline): Outline[] {
  return [command, ...command.commands.flatMap(everyCommand)];
}
