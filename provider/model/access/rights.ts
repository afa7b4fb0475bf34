import type { Name } from "../../dns/name";
import type { SetRef } from "../../dns/record-set";
import { ACCESS_LEVELS, type AccessLevel, type AclRule, type Group, type Zone } from "../governance";
import type { SetFilter } from "../set-filter";
import type { Role } from "../user";
import { compileMask, type Mask } from "./mask";

/** Someone whose rights are checked. The operator, who holds the keys, is no actor. */
export interface Actor {
  readonly user: string;
  readonly role?: Role;
}

export interface Decision {
  readonly level: AccessLevel;
  /** As a phrase that follows "because". */
  readonly reason: string;
  readonly rule?: AclRule;
}

/** A set's owner group: null where it is known to have none, undefined where nobody can tell. */
export type OwnerGroup = string | null | undefined;

/** Of rules that cover the same, the one whose level has the highest strength wins. */
export function strengthOf({ accessLevel }: AclRule): number {
  return ["Read", "Write", "Delete", "NoAccess"].indexOf(accessLevel);
}

export function allows(level: AccessLevel, needed: AccessLevel): boolean {
  return ACCESS_LEVELS.indexOf(level) >= ACCESS_LEVELS.indexOf(needed);
}

export function describeRule({ accessLevel, group, user, recordMask, recordTypes }: AclRule): string {
  const subject = user ? `the user ${user}` : group ? `the group ${group}` : "everyone";
  const types = recordTypes.length > 0 ? recordTypes.join(", ") : "every type";
  return `${accessLevel} for ${subject} on ${types}${recordMask ? ` matching ${recordMask}` : ""}`;
}

/** What one user may do in one zone. */
export class ZoneRights {
  readonly #groups: ReadonlySet<string>;
  readonly #rules: readonly { rule: AclRule; mask: Mask }[];

  constructor(
    readonly actor: Actor,
    readonly zone: Zone,
    rules: readonly AclRule[],
    groups: Iterable<Group>,
    private readonly sharedTypes: readonly string[],
  ) {
    const { user } = actor;
    this.#groups = new Set(
      [...groups].filter(({ members }) => members.includes(user)).map(({ name }) => name),
    );
    this.#rules = rules
      .filter((rule) => (rule.user ? rule.user === user : !rule.group || this.isMember(rule.group)))
      .map((rule) => ({ rule, mask: compileMask(rule.recordMask, rule.recordTypes) }))
      .sort(byPrecedence);
  }

  get isAdmin(): boolean {
    return this.actor.role === "super" || this.isMember(this.zone.adminGroup);
  }

  /** Whether any rule gives the actor anything. */
  get hasGrant(): boolean {
    return this.#rules.some(({ rule }) => rule.accessLevel !== "NoAccess");
  }

  /** The masks by which the actor may lose Write on a name. A typed Read withholds only where it overrides a grant. */
  get limitingMasks(): string[] {
    const rules = this.#rules.map(({ rule }) => rule);
    const overridable = rules.some(
      ({ accessLevel, recordTypes }) => accessLevel === "Read" && recordTypes.length > 0,
    );
    return rules.flatMap(
      (rule) => ((overridable || !allows(rule.accessLevel, "Write")) && rule.recordMask) || [],
    );
  }

  /** Each set that the actor may read passes one of these. Only `decide` can tell which of those they may. */
  get readable(): SetFilter[] {
    if (this.isAdmin || this.actor.role) return [{}];
    const { name } = this.zone;
    const granted = this.#rules
      .filter(({ rule }) => rule.accessLevel !== "NoAccess")
      .flatMap(({ rule: { recordTypes }, mask }) => {
        const types = recordTypes.length > 0 ? recordTypes : undefined;
        const apex: SetFilter[] = mask.covers({ name, type: "A" }, name) ? [{ atApex: true, types }] : [];
        return [...mask.globs().map((glob) => ({ glob, types })), ...apex];
      });
    const shared = [{ ownerGroups: [...this.#groups] }, { ownerGroups: [null], types: this.sharedTypes }];
    return this.zone.shared ? [...shared, ...granted] : granted;
  }

  /** The masks of the actor's rules that cover a name. */
  masksOn(name: Name): string[] {
    return this.#rules.flatMap(
      ({ rule, mask }) => (mask.covers({ name, type: "A" }, this.zone.name) && rule.recordMask) || [],
    );
  }

  isMember(group: OwnerGroup): boolean {
    return typeof group === "string" && (this.actor.role === "super" || this.#groups.has(group));
  }

  /** Whether the actor may take a set from this owner group. */
  mayTakeFrom(group: OwnerGroup): boolean {
    return !group || this.isAdmin || this.isMember(group);
  }

  decide(set: SetRef, ownerGroup: OwnerGroup): Decision {
    const { role } = this.actor;
    if (role === "super") return { level: "Delete", reason: "they are a super user" };
    const decision = this.#decideByZone(set, ownerGroup);
    return role === "support" && decision.level === "NoAccess"
      ? { level: "Read", reason: "they are a support user" }
      : decision;
  }

  /** For a set that answers for every type at its name. A rule above the granting one may withhold another type. */
  decideForEveryType(set: SetRef, ownerGroup: OwnerGroup): Decision {
    const own = this.decide(set, ownerGroup);
    if (!own.rule || !allows(own.level, "Write")) return own;
    const above = this.#rules.slice(
      0,
      this.#rules.findIndex(({ rule }) => rule === own.rule),
    );
    const withholding = above.find(({ rule }) =>
      rule.recordTypes.some((type) => {
        const [best, ...others] = this.#rulesFor({ name: set.name, type });
        const overrides = others.some(({ accessLevel }) => allows(accessLevel, "Write"));
        // A Read that overrides nothing is a grant, and withholds nothing.
        return (
          best === rule && (rule.accessLevel === "NoAccess" || (rule.accessLevel === "Read" && overrides))
        );
      }),
    );
    return withholding ? decisionBy(withholding.rule) : own;
  }

  *#rulesFor(set: SetRef): Iterable<AclRule> {
    for (const { rule, mask } of this.#rules) {
      const { recordTypes } = rule;
      if ((recordTypes.length === 0 || recordTypes.includes(set.type)) && mask.covers(set, this.zone.name))
        yield rule;
    }
  }

  #decideByZone(set: SetRef, ownerGroup: OwnerGroup): Decision {
    const { adminGroup, shared } = this.zone;
    if (this.isAdmin) return { level: "Delete", reason: `they are in the zone's admin group, ${adminGroup}` };
    if (shared && this.isMember(ownerGroup)) {
      return { level: "Delete", reason: `they are in the set's owner group, ${ownerGroup}` };
    }
    if (shared && ownerGroup === null && this.sharedTypes.includes(set.type)) {
      return { level: "Delete", reason: "the zone is shared and the set has no owner group" };
    }
    const [rule] = this.#rulesFor(set);
    const owned = shared && ownerGroup ? `it belongs to the group ${ownerGroup}, and ` : "";
    return rule ? decisionBy(rule) : { level: "NoAccess", reason: `${owned}no rule covers it for them` };
  }
}

function decisionBy(rule: AclRule): Decision {
  return { level: rule.accessLevel, reason: `of the rule "${describeRule(rule)}"`, rule };
}

/** User over group over everyone; then the narrower mask; then fewer types. The level only breaks ties. */
function byPrecedence(a: { rule: AclRule; mask: Mask }, b: { rule: AclRule; mask: Mask }): number {
  const subject = ({ user, group }: AclRule) => (user ? 2 : group ? 1 : 0);
  const breadth = ({ recordTypes }: AclRule) => recordTypes.length || Number.MAX_SAFE_INTEGER;
  return (
    subject(b.rule) - subject(a.rule) ||
    b.mask.rank - a.mask.rank ||
    breadth(a.rule) - breadth(b.rule) ||
    strengthOf(b.rule) - strengthOf(a.rule)
  );
}
