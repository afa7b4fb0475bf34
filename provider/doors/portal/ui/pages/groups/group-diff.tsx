import type { OutputOf } from "../../api";
import { Diff } from "../../components/plan";

type Group = OutputOf<"previewGroup">["after"];

/** Only what differs, since a group may have hundreds of members. */
export function GroupDiff({ before, after }: { before?: Group; after: Group }) {
  const [old, now] = [new Set(linesOf(before)), new Set(linesOf(after))];
  const [gone, come] = [[...old].filter((line) => !now.has(line)), [...now].filter((line) => !old.has(line))];
  return gone.length + come.length > 0 ? (
    <Diff before={gone} after={come} />
  ) : (
    <p className="muted">Nothing differs.</p>
  );
}

function linesOf(group: Group | undefined): string[] {
  if (!group) return [];
  const { name, email, description, members, admins } = group;
  return [
    `Name: ${name}`,
    ...(email ? [`Email: ${email}`] : []),
    ...(description ? [`Description: ${description}`] : []),
    ...members.map((member) => `${admins.includes(member) ? "Manager" : "Member"}: ${member}`),
  ];
}
