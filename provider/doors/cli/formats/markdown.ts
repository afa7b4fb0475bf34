import { countsOf, NO_COLORS, type Report, type Section } from "./report";
import { governanceLine } from "./text-governance";
import { recordLines } from "./text-records";

/** GitHub takes 65,536 characters in a comment. The rest is room for a pipeline's own lines. */
const MOST_BYTES = 60_000;
const MOST_SECTIONS = 100;
const MOST_PROBLEMS = 20;
const LONGEST_LINE = 400;
const FRAME_BYTES = 200;

/** The summary first and the detail folded. Users' text stands only in code blocks, or has every mark escaped. */
export function* markdown({ title, summary, errors, warnings, sections }: Report): Iterable<string> {
  const shown = sections.slice(0, MOST_SECTIONS);
  const head = [`### ${title}`, "", `**${summary}**`, ""];
  if (shown.length > 0) {
    const rows = shown.map(
      (section) => `| ${escape(section.title)} | ${Object.values(countsOf(section)).join(" | ")} |`,
    );
    head.push("| | create | update | delete |", "| :- | -: | -: | -: |", ...within(rows, MOST_BYTES / 4), "");
  }
  for (const [label, texts] of [
    ["Errors", errors],
    ["Warnings", warnings],
  ] as const) {
    const lines = within(texts.slice(0, MOST_PROBLEMS).map(shorten), MOST_BYTES / 8);
    if (texts.length > lines.length) lines.push(`and ${texts.length - lines.length} more`);
    if (texts.length > 0) head.push(`**${label}**`, "", ...fenced("text", lines), "");
  }
  yield* head;

  let room = MOST_BYTES - sizeOf(head);
  let cut = shown.length < sections.length;
  for (const [index, section] of shown.entries()) {
    // Each gets a share of what is left, so that one large zone does not hide the others.
    const opening = `<details><summary>${escape(section.title)}</summary>`;
    const share =
      Math.max(room / (shown.length - index), Math.min(room, 2000)) - opening.length - FRAME_BYTES;
    const lines = within(diffLines(section), share, () => (cut = true));
    if (lines.length === 0) continue;
    const block = [opening, "", ...fenced("diff", lines), "", "</details>", ""];
    room -= sizeOf(block);
    yield* block;
  }
  if (cut) yield "**This is cut short to fit a comment.** `--format html` or `json` has all of it.";
}

/** With each mark in the first column, where the diff highlighter looks. Deletes come first, so that a cut spares them. */
function* diffLines({ notes, governance, changes }: Section): Iterable<string> {
  for (const note of notes) yield shorten(`# ${note}`);
  const ordered =
    changes.length > 100 ? changes.toSorted((a, b) => Number(!!a.after) - Number(!!b.after)) : changes;
  for (const lines of [
    governance.map((change) => governanceLine(change, NO_COLORS)),
    recordLines(ordered, NO_COLORS),
  ]) {
    for (const line of lines) yield shorten(line.slice(2).replace(/^~/, "!"));
  }
}

function within(lines: Iterable<string>, bytes: number, onCut?: () => void): string[] {
  const kept: string[] = [];
  let room = bytes;
  for (const line of lines) {
    // A run of backticks also lengthens both fences.
    room -= Buffer.byteLength(line) + 1 + 2 * longestBackticks(line);
    if (room < 0) {
      onCut?.();
      break;
    }
    kept.push(line);
  }
  return kept;
}

function fenced(language: string, lines: readonly string[]): string[] {
  const fence = "`".repeat(Math.max(2, ...lines.map(longestBackticks)) + 1);
  return [fence + language, ...lines, fence];
}

function longestBackticks(line: string): number {
  return Math.max(0, ...(line.match(/`+/g) ?? []).map((run) => run.length));
}

/** Inside `code`, GitHub makes no links and no mentions. */
function escape(text: string): string {
  return `<code>${shorten(text).replace(/[^\p{L}\p{N} .,:-]/gu, (char) => `&#${char.codePointAt(0)};`)}</code>`;
}

function shorten(line: string): string {
  return line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)} ...` : line;
}

function sizeOf(lines: readonly string[]): number {
  return Buffer.byteLength(lines.join("\n")) + 1;
}
