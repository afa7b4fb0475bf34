import type { Command } from "commander";
import { bashScript } from "../completion/bash";
import { fishScript } from "../completion/fish";
import { type Outline, outlineOf } from "../completion/outline";
import { zshScript } from "../completion/zsh";
import { EXIT, type ExitStatus, type Shell } from "../options";
import type { Terminal } from "../terminal";

const SCRIPTS: Record<Shell, (program: Outline) => string> = {
  bash: bashScript,
  zsh: zshScript,
  fish: fishScript,
};

export function completionOf(program: Command) {
  return async (_options: object, { out }: Terminal, [shell]: readonly string[]): Promise<ExitStatus> => {
    await out.print([SCRIPTS[shell as Shell](outlineOf(program))]);
    return EXIT.fine;
  };
}
