import { nameSome } from "../../base/name-some";
import { type Group, looksLike } from "../../model/governance";
import type { GroupWithId } from "../../model/known";
import { groupsInUse, ownerNaming } from "../../planner/rules/group-use";
import { groupContact } from "../contacts";
import type { Directory } from "../directory";
import { describeOwner } from "../owner-notice";
import { Refusal } from "../refusal";

export function checkName(name: string): void {
  if (/\p{Cc}/u.test(name)) throw new Refusal("invalid", "A group's name cannot hold control characters.");
}

export function refuseRival(directory: Directory, name: string, old?: GroupWithId): void {
  const rival = directory.groups.find(
    (entry) => entry.id !== old?.id && name !== old?.group.name && looksLike(entry.group.name, name),
  );
  if (!rival) return;
  throw new Refusal(
    "conflict",
    `Group with name ${name} already exists. Choose another name, or ask ${rival.group.email ?? "its admins"} to add you.`,
  ).explained({
    message: `there is already a group named ${rival.group.name}`,
    fix: "choose another name, or join that group",
    ask: groupContact(directory, rival.group.name),
  });
}

export async function checkRename(directory: Directory, { name }: Group, newName: string): Promise<void> {
  const owner = newName !== name && ownerNaming(name, directory, await directory.store.setsOfGroup(name));
  if (!owner) return;
  throw new Refusal(
    "conflict",
    `Group ${name} cannot be renamed while ${owner} declares rights for it. Create a new group, and name that there.`,
  ).explained({
    message: `the group cannot be renamed, since ${describeOwner(owner)} gives it rights by its name`,
    fix: "create a new group, and name that one there",
  });
}

export async function checkDelete(directory: Directory, group: Group): Promise<void> {
  const { name } = group;
  const { zones, rules, store } = directory;
  const mirrors = new Set(directory.mirrorViews.map(({ id }) => id));
  const sets = (await store.setsOfGroup(name)).filter(({ zoneId }) => !mirrors.has(zoneId));
  const governance = [{ kind: "group", before: group, after: null }] as const;
  const [use] = groupsInUse({ governance, zones: [] }, directory, new Map([[name, sets.length]]));
  if (!use) return;
  const list = (words: string, uses: readonly { zoneId: string }[]) => {
    const ids = new Set(uses.map(({ zoneId }) => zoneId));
    const found = zones.filter(({ id }) => ids.has(id));
    return found.length > 0 ? `${words} ${nameSome(found, 5, ({ zone }) => zone.name.slice(0, -1))}` : [];
  };
  const uses = [
    list(
      "administers",
      zones.flatMap(({ id, zone }) => (zone.adminGroup === name ? { zoneId: id } : [])),
    ),
    list(
      "has access rules in",
      rules.filter(({ rule }) => rule.group === name),
    ),
    list(`owns ${sets.length} record ${sets.length === 1 ? "set" : "sets"} in`, sets),
  ];
  throw new Refusal("invalid", use.message).explained({
    message: `the group is still in use: it ${uses.flat().join("; it ")}`,
    fix: "hand these to another group first, or remove them",
  });
}
