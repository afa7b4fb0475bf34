import type { OutputOf } from "../../api";
import type { Tone } from "../../components/badge";

export type Rule = OutputOf<"rules">[number]["rule"];

export const LEVELS: Record<Rule["accessLevel"], { label: string; may: string; tone?: Tone }> = {
  Read: { label: "Read", may: "may see the records, but not change them" },
  Write: { label: "Write", may: "may see, create and change the records, but not delete them", tone: "info" },
  Delete: { label: "Delete", may: "may see, create, change and delete the records", tone: "good" },
  NoAccess: { label: "No access", may: "may neither see nor change the records", tone: "bad" },
};

export function subjectOf({ user, group }: Rule): string {
  return user ? `the user ${user}` : group ? `the group ${group}` : "everyone";
}

export function ruleLines(rule: Rule | undefined): string[] {
  if (!rule) return [];
  const { accessLevel, recordMask = "all", recordTypes, description } = rule;
  return [
    `For: ${subjectOf(rule)}`,
    `Access: ${LEVELS[accessLevel].label}`,
    `Names: ${recordMask}`,
    `Types: ${recordTypes.join(", ") || "all"}`,
    ...(description ? [`Note: ${description}`] : []),
  ];
}
