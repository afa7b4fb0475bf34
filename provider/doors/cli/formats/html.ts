import { createHash } from "node:crypto";
import { actionOf } from "../../../model/change";
import type { PlannedChange } from "../../../planner/plan";
import { SCRIPT, STYLE } from "./html-assets";
import { countsOf, NO_COLORS, type Report, type Section } from "./report";
import { governanceLine } from "./text-governance";
import { notesOf, ttlsOf, valueCells } from "./text-records";

const VALUE_CLASSES: Record<string, string> = { "-": "delete", "+": "create" };

/** One page that loads nothing else. Its policy lets only our own script and style run. */
export function* html({ title, summary, errors, warnings, sections }: Report): Iterable<string> {
  const allowed = (text: string) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  yield `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${allowed(STYLE)}; script-src ${allowed(SCRIPT)}">
<title>${escape(title)}</title>
<style>${STYLE}</style>
<h1>${escape(title)}</h1>
<p class="summary">${escape(summary)}</p>`;
  for (const text of errors) yield `<p class="problem delete"><b>Error</b> ${escape(text)}</p>`;
  for (const text of warnings) yield `<p class="problem update"><b>Warning</b> ${escape(text)}</p>`;
  yield `<div class="filter"${sections.length > 0 ? "" : " hidden"}>
<input type="search" aria-label="Filter" placeholder="Filter by name, type or value">
<select aria-label="Action"><option value="">every action<option>create<option>update<option>delete</select>
<output></output>
</div>`;
  for (const section of sections) yield* sectionLines(section);
  yield `<script>${SCRIPT}</script>\n</html>`;
}

function* sectionLines(section: Section): Iterable<string> {
  const badges = Object.entries(countsOf(section))
    .filter(([, count]) => count > 0)
    .map(([action, count]) => ` <small class="${action}">${count} ${action}</small>`);
  yield `<details open><summary><b>${escape(section.title)}</b>${badges.join("")}</summary>`;
  for (const note of section.notes) yield `<p class="note">${escape(note)}</p>`;
  yield '<table><thead><tr><th class="action">Action<th>Name<th class="type">Type<th class="ttl">TTL<th>Values<tbody>';
  for (const change of section.governance) {
    yield `${rowStart(actionOf(change))}<td colspan="4">${escape(governanceLine(change, NO_COLORS).slice(4))}`;
  }
  for (const change of section.changes) yield recordRow(change);
  yield "</table></details>";
}

function recordRow(change: PlannedChange): string {
  const values = valueCells(change, NO_COLORS).map(
    (cell) => `<div class="${VALUE_CLASSES[cell.charAt(0)] ?? ""}">${escape(cell.trim())}</div>`,
  );
  const notes = notesOf(change).map((note) => ` <small class="update">${escape(note)}</small>`);
  const cells = [
    escape(change.name) + notes.join(""),
    escape(change.type),
    ttlsOf(change).join(" &rarr; "),
    values.join(" "),
  ];
  return rowStart(actionOf(change)) + cells.map((cell) => `<td>${cell} `).join("");
}

function rowStart(action: string): string {
  return `<tr data-action="${action}"><td class="${action}">${action} `;
}

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}
