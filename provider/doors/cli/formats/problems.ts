import type { Colors } from "picocolors/types";
import { describePlace, type Problem } from "../../../base/problems";
import { counted, printable } from "../printable";

const MOST_SHOWN = { error: 1000, warning: 50 };
const LONGEST_TEXT = 1000;

export function* problemLines(
  severity: "error" | "warning",
  problems: readonly Problem[],
  colors: Colors,
  most = MOST_SHOWN[severity],
): Iterable<string> {
  const label = colors.bold((severity === "error" ? colors.red : colors.yellow)(`${severity}:`));
  for (const { place, message, fix } of problems.slice(0, most)) {
    yield `${label} ${place ? `${colors.bold(printable(describePlace(place)))}: ` : ""}${brief(message)}`;
    if (fix) yield `  ${colors.cyan("fix:")} ${brief(fix)}`;
  }
  const hidden = problems.length - most;
  if (hidden > 0) yield `and ${counted(hidden, `more ${severity}`)}`;
}

/** A message may quote a huge value. Its end holds the cause, so the middle goes. */
function brief(text: string): string {
  const half = LONGEST_TEXT / 2;
  return printable(text.length > LONGEST_TEXT ? `${text.slice(0, half)} ... ${text.slice(-half)}` : text);
}
