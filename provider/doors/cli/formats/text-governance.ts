import { actionOf } from "../../../model/change";
import type { GovernanceChange } from "../../../model/history";
import { printable } from "../printable";
import type { Colors } from "../terminal";
import { MARKS, paint, transition } from "./marks";

/** These are in the heading. */
const NAMING_FIELDS = new Set(["name", "backend", "group", "user"]);

/** A group, a zone or a rule on one line, with the fields that change. */
export function governanceLine(change: GovernanceChange, colors: Colors): string {
  const action = actionOf(change);
  const heading = paint(action, `${MARKS[action]} ${printable(headingOf(change))}`, colors);
  if (change.kind === "zone" && action === "delete") {
    return `  ${heading}  ${colors.bold(colors.magenta("(abandoned: DNS keeps its records)"))}`;
  }
  const [before, after] = [fieldsOf(change.before), fieldsOf(change.after)];
  const details = [...new Set([...before.keys(), ...after.keys()])].flatMap((field) => {
    const [old = "none", wanted = "none"] = [before.get(field), after.get(field)];
    if (action !== "update") return `${field}: ${action === "create" ? wanted : old}`;
    if (old !== wanted) return `${field}: ${transition(old, wanted, colors)}`;
    return field.startsWith("record") ? `${field}: ${old}` : [];
  });
  return `  ${[heading, ...details].join("  ")}`;
}

function headingOf(change: GovernanceChange): string {
  if (change.kind === "zone") return "zone";
  if (change.kind === "group") return `group ${(change.after ?? change.before)?.name}`;
  const { group, user } = change.after ?? change.before ?? {};
  return `ACL rule for ${group ? `group ${group}` : user ? `user ${user}` : "everyone"}`;
}

function fieldsOf(side: object | null): Map<string, string> {
  const fields = new Map<string, string>();
  for (const [field, value] of Object.entries(side ?? {})) {
    if (!value || NAMING_FIELDS.has(field) || (Array.isArray(value) && value.length === 0)) continue;
    fields.set(field, printable(Array.isArray(value) ? `[${value.join(", ")}]` : String(value)));
  }
  return fields;
}
