import type { Edit } from "./sets";

/** What the operator has declared of a zone. */
export interface Governance {
  /** `netops` if left out. With null, the zone has no settings. */
  readonly adminGroup?: string | null;
  readonly shared?: boolean;
  /** The zone's rules. If left out, the group `web` has Delete on everything. */
  readonly acl?: readonly object[];
  /** More groups than those of world.ts, with their members. */
  readonly groups?: Record<string, readonly string[]>;
  /** What only the operator's manifest adds to the policy, so that the doors know it from the store alone. */
  readonly storedPolicy?: object;
}

export interface Row extends Governance {
  readonly title: string;
  /** One of policies.ts, which every door is given. `USUAL` if left out. */
  readonly policy?: object;
  /** The zone is a reverse one, for a /24 that masks call 192.0.2.0/24. */
  readonly reverse?: true;
  /** The zone before, beside its SOA, `ns1 A` and, unless this has another, `@ NS ns1`. `{zone}` is its name. */
  readonly live?: readonly string[];
  /** More of a shared zone's records, by their owner group. */
  readonly owned?: Record<string, readonly string[]>;
  /** The addresses ask for PTRs. These are the rules and records of the reverse zone of the /24 called `{net}`. */
  readonly ptrs?: {
    readonly acl?: readonly object[];
    readonly live?: readonly string[];
    readonly after?: readonly string[];
  };
  /** Others' records in the sets of the edits, which the user declares with `exclusive: false`. */
  readonly others?: readonly string[];
  /** Who acts: a user of world.ts, or `OPERATOR`. `alice` if left out. */
  readonly as?: string;
  readonly edits: readonly Edit[];
  /** The point of the row is that the sound edits are refused with the others. */
  readonly allOrNothing?: true;
  /** A reviewer approves a batch that waits. */
  readonly approved?: true;
  /** The owner group that the user gives to what they write. If left out, each set keeps its own. */
  readonly ownerGroup?: string;
  /** What changes once a door has planned or accepted the edits, and before it writes: in DNS, or in the store. */
  readonly meanwhile?: Governance & {
    readonly outside?: readonly Edit[];
    readonly others?: readonly string[];
  };
  readonly verdict: Verdict;
}

/** `APPLIED`, the code of a refusal, or a choice between two verdicts by an entry of the door's profile. */
export type Verdict = string | { readonly entry: string; readonly yes: Verdict; readonly no: Verdict };

export const APPLIED = "applied";
export const DENIED = "UserIsNotAuthorizedError";
export const PROTECTED = "HighValueDomainError";
export const NEEDS_REVIEW = "RecordRequiresManualReview";

/** Runs unchecked. Through the API a super user stands in for them. */
export const OPERATOR = "root";

export const where = (entry, yes, no): Verdict => ({ entry, yes, no });

export function verdictFor(verdict: Verdict, profile): string {
  if (typeof verdict === "string") return verdict;
  if (typeof profile[verdict.entry] !== "boolean") throw new Error(`profiles have no entry ${verdict.entry}`);
  return verdictFor(profile[verdict.entry] ? verdict.yes : verdict.no, profile);
}

export function entriesIn(verdict: Verdict): string[] {
  return typeof verdict === "string" ? [] : [verdict.entry, ...[verdict.yes, verdict.no].flatMap(entriesIn)];
}

/** A rule for the group `web`, unless `more` names a user or another group. */
export function rule(accessLevel, more = {}) {
  return { accessLevel, ...(!more.user && { group: "web" }), ...more };
}
