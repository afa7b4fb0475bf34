import { describeRdata } from "../../../dns/rdata";
import type { Rdata } from "../../../dns/record-set";
import { actionOf, type SetChange } from "../../../model/change";
import { tellingTtl } from "../../../model/equivalence";
import type { PlannedChange } from "../../../planner/plan";
import { printable } from "../printable";
import type { Colors } from "../terminal";
import { MARKS, paint, transition } from "./marks";

/** One very long name should not push every other line to the right. */
const WIDEST_NAME = 56;
const MOST_UNCHANGED_VALUES = 4;

/** A table of mark, name, type, TTL and values. In an update, only what changes is coloured. */
export function* recordLines(changes: readonly PlannedChange[], colors: Colors): Iterable<string> {
  const widest = (cell: (change: SetChange) => string) =>
    changes.reduce((width, change) => Math.max(width, cell(change).length), 0);
  const nameWidth = Math.min(
    widest(({ name }) => name),
    WIDEST_NAME,
  );
  const typeWidth = widest(({ type }) => type);
  const ttlWidth = widest((change) => ttlsOf(change).join(" -> "));

  for (const change of changes) {
    const action = actionOf(change);
    const tint = (text: string) => (action === "update" ? text : paint(action, text, colors));
    const subject = `${change.name.padEnd(nameWidth)}  ${change.type.padEnd(typeWidth)}`;
    const [ttl = "", newTtl] = ttlsOf(change);
    const gap = " ".repeat(ttlWidth - ttlsOf(change).join(" -> ").length);
    const ttlCell = gap + (newTtl === undefined ? tint(ttl) : transition(ttl, newTtl, colors));
    const [first, ...rest] = valueCells(change, colors);
    const note = notesOf(change)
      .map((text) => `  ${colors.bold(colors.magenta(`(${text})`))}`)
      .join("");
    yield `  ${paint(action, MARKS[action], colors)} ${tint(subject)}  ${ttlCell}  ${first}${note}`;
    for (const cell of rest) yield " ".repeat(subject.length + ttlWidth + 8) + cell;
  }
}

export function notesOf({ takeover, before, after, ownerGroup, former, share }: PlannedChange): string[] {
  const notes = takeover ? ["takeover"] : [];
  if (share) notes.push("shared");
  if (after && !before && ownerGroup) notes.push(`owner group ${ownerGroup}`);
  if (after && before && former && former.ownerGroup !== ownerGroup) {
    notes.push(`owner group ${former.ownerGroup ?? "none"} -> ${ownerGroup ?? "none"}`);
  }
  return notes.map(printable);
}

export function ttlsOf({ before, after, hidden }: PlannedChange): string[] {
  if (hidden) return [""];
  const old = before && after && tellingTtl(before, after.ttl);
  if (after && old !== null && old !== after.ttl) return [String(old), String(after.ttl)];
  return [String((after ?? before)?.ttl)];
}

export function valueCells({ type, before, after, hidden }: PlannedChange, colors: Colors): string[] {
  if (hidden) return [colors.dim("  (hidden: no access)")];
  if (!before || !after)
    return (
      (before ?? after)?.rdata.map((value) =>
        (after ? colors.green : colors.red)(`  ${printable(describeRdata(type, value))}`),
      ) ?? []
    );
  const [old, wanted] = [new Set(before.rdata), new Set(after.rdata)];
  const spell = (values: typeof old, keep: (value: Rdata) => boolean) =>
    [...values].filter(keep).map((value) => printable(describeRdata(type, value)));
  const removed = spell(old, (value) => !wanted.has(value));
  const added = spell(wanted, (value) => !old.has(value));
  const kept = spell(old, (value) => wanted.has(value));
  const context = kept.length > MOST_UNCHANGED_VALUES ? [`(${kept.length} unchanged values)`] : kept;
  return [
    ...removed.map((value) => colors.red(`- ${value}`)),
    ...added.map((value) => colors.green(`+ ${value}`)),
    ...context.map((value) => colors.dim(`  ${value}`)),
  ];
}
