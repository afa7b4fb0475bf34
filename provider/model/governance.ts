import { z } from "zod";
import { atProperty, UserError } from "../base/problems";
import type { Name } from "../dns/name";
import type { RecordType } from "../dns/record-set";
import { parseType } from "../dns/record-type";
import { compileMask } from "./access/mask";

const text = z.string().min(1);
const email = z.string().regex(/^[^\s@]+@[^\s@]+$/, "expected an email address such as team@example.com");

export const ACCESS_LEVELS = ["NoAccess", "Read", "Write", "Delete"] as const;
export type AccessLevel = (typeof ACCESS_LEVELS)[number];

export const groupSchema = z.strictObject({
  email: email.optional().describe("Where to reach the group."),
  description: z.string().optional().describe("What the group is for."),
  members: z.array(text).optional().describe("The users in the group. Admins are members too."),
  admins: z.array(text).min(1).describe("The users who may change the group; at least one."),
});

export const zoneSettingsSchema = z.strictObject({
  email: email.optional().describe("Where to reach the zone's administrators."),
  adminGroup: text.optional().describe("The group that may change the zone and every record in it."),
  shared: z.boolean().optional().describe("Let anyone claim unowned record sets for a group of theirs."),
});

export const aclRuleSchema = z.strictObject({
  accessLevel: z.enum(ACCESS_LEVELS).describe("What the rule allows."),
  group: text.optional().describe("The group that the rule is for. With neither group nor user, everyone."),
  user: text.optional().describe("The user that the rule is for."),
  recordMask: text
    .optional()
    .describe("The names covered: a regular expression, a glob that starts with *, or a CIDR range for PTR."),
  recordTypes: z.array(text).optional().describe("The types covered; all if left out."),
  description: z.string().optional().describe("What the rule is for."),
});

export type GroupInput = z.infer<typeof groupSchema>;
export type ZoneSettings = z.infer<typeof zoneSettingsSchema>;
export type AclRuleInput = z.infer<typeof aclRuleSchema>;

/** The lists are sorted, and `members` includes `admins`. */
export interface Group extends GroupInput {
  readonly name: string;
  readonly members: string[];
}

/** The types are canonical and sorted. */
export interface AclRule extends AclRuleInput {
  readonly recordTypes: RecordType[];
}

/** One view of a zone: its name, and the name of the backend that serves it. */
export interface ZoneRef {
  readonly name: Name;
  readonly backend: string;
}

export interface Zone extends ZoneRef, ZoneSettings {
  /** The backend of the zone's first view, if this one is a mirror. It then has no other settings, and no rules. */
  readonly mirrorOf?: string;
}

export type Mirror = ZoneRef & { readonly mirrorOf: string };

export function isMirror(zone: Zone): zone is Mirror {
  return zone.mirrorOf !== undefined;
}

/** The view that governs this one. */
export function firstViewOf({ name, backend, mirrorOf = backend }: Zone): ZoneRef {
  return { name, backend: mirrorOf };
}

export function zoneKey({ name, backend }: ZoneRef): string {
  return `${name} ${backend}`;
}

/** A zone without its settings. */
export function refOf({ name, backend }: ZoneRef): ZoneRef {
  return { name, backend };
}

export function distinctZones(zones: readonly ZoneRef[]): ZoneRef[] {
  return [...new Map(zones.map((zone) => [zoneKey(zone), refOf(zone)])).values()];
}

/** Finds things by the `zoneKey` of their zone. */
export function byZone<Item extends { zone: ZoneRef }>(items: readonly Item[] = []): Map<string, Item> {
  return new Map(items.map((item) => [zoneKey(item.zone), item]));
}

/** Rules have no names: two that cover the same records for the same subject are one rule. */
export function ruleKey({ group, user, recordMask, recordTypes }: AclRule): string {
  return JSON.stringify([group, user, recordMask, recordTypes]);
}

/** Whether people would take two groups' names for one. */
export function looksLike(a: string, b: string): boolean {
  const fold = (name: string) =>
    name
      .normalize("NFKC")
      .replace(/\p{Cf}/gu, "")
      .replace(/\s+/g, " ")
      .trim()
      .toLowerCase();
  return fold(a) === fold(b);
}

export function declareGroup(name: string, { email, description, members = [], admins }: GroupInput): Group {
  if (name.trim() === "") {
    const place = { property: "name" };
    throw new UserError({
      code: "InvalidGroup",
      message: "the group has no name",
      fix: "give it one",
      place,
    });
  }
  return { name, email, description, members: sortedSet([...members, ...admins]), admins: sortedSet(admins) };
}

export function declareRule({
  accessLevel,
  group,
  user,
  recordMask,
  description,
  ...input
}: AclRuleInput): AclRule {
  if (group !== undefined && user !== undefined) {
    throw new UserError({
      code: "InvalidAclRule",
      message: "the rule names both a group and a user",
      fix: "keep one, and write a second rule for the other",
      place: { property: "user" },
    });
  }
  const recordTypes = (input.recordTypes ?? []).map((type, index) =>
    atProperty(`recordTypes[${index}]`, () => parseType(type)),
  );
  const rule = { accessLevel, group, user, recordMask, recordTypes: sortedSet(recordTypes), description };
  atProperty("recordMask", () => compileMask(recordMask, rule.recordTypes));
  return rule;
}

export function settingsOf({ email, adminGroup, shared, mirrorOf }: Omit<Zone, keyof ZoneRef>): ZoneSettings {
  return { email, adminGroup, shared: shared || undefined, ...(mirrorOf && { mirrorOf }) };
}

export function hasSettings(zone: ZoneSettings): boolean {
  return Object.values(settingsOf(zone)).some((value) => value !== undefined);
}

function sortedSet(items: readonly string[]): string[] {
  return [...new Set(items)].sort();
}
