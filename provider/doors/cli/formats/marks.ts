import type { Action } from "../../../model/change";
import type { Colors } from "../terminal";

export const MARKS: Record<Action, string> = { create: "+", update: "~", delete: "-" };

export function paint(action: Action, text: string, colors: Colors): string {
  return (action === "create" ? colors.green : action === "delete" ? colors.red : colors.yellow)(text);
}

export function transition(before: string, after: string, colors: Colors): string {
  return `${colors.red(before)} -> ${colors.green(after)}`;
}
