import { z } from "zod";
import type { Place, Problem } from "../base/problems";
import type { Name } from "../dns/name";
import { type Rdata, type RecordSet, SetMap, type SetRef } from "../dns/record-set";
import type { ConfiguredBackend } from "./backend-config";
import type { AclRule, Group, Zone, ZoneRef } from "./governance";

/** What one owner wants: a whole manifest, or a single Pulumi resource. */
export interface Declarations {
  readonly groups: readonly DeclaredGroup[];
  readonly zones: readonly DeclaredZone[];
  readonly aclRules: readonly DeclaredRule[];
  readonly records: readonly DeclaredRecords[];
}

export const NO_DECLARATIONS: Declarations = { groups: [], zones: [], aclRules: [], records: [] };

export interface DeclaredGroup {
  readonly group: Group;
  readonly place?: Place;
}

export interface DeclaredZone {
  readonly zone: Zone;
  /** The zone's own server and keys, where it uses no configured backend. */
  readonly connection?: ConfiguredBackend;
  /** Create the zone on a backend that does so only when asked. */
  readonly create?: boolean;
  /** With `all`, the rules that no owner declares are removed. */
  readonly manageAcl?: ManageMode;
  /** The default for the A and AAAA sets of other resources. A manifest has it on its list. */
  readonly ptr?: boolean;
  readonly place?: Place;
}

export interface DeclaredRule {
  readonly zone: ZoneRef;
  readonly rule: AclRule;
  readonly place?: Place;
}

export const MANAGE_MODES = ["declared", "all"] as const;
export type ManageMode = (typeof MANAGE_MODES)[number];

export const manageAclSchema = z
  .enum(MANAGE_MODES)
  .optional()
  .describe("With `all`, ACL rules that no owner declares are removed; `declared` if left out.");

export const ptrSchema = z
  .boolean()
  .optional()
  .describe("Keep a PTR for each address, in the reverse zone that holds it.");
export const zonePtrSchema = ptrSchema.describe(
  "The default `ptr` of the A and AAAA sets. Wildcards get none.",
);

export const mirrorsSchema = z
  .array(z.string().min(1))
  .optional()
  .describe("Other backends that are to hold the same records.");

export const exclusiveSchema = z
  .boolean()
  .optional()
  .describe("With `false`, only these values are owned, and the set's other values are left alone.");

export const ignoreRuleSchema = z
  .strictObject({
    name: z
      .string()
      .min(1)
      .optional()
      .describe("The names to leave alone; * stands for any text. All if left out."),
    types: z
      .array(z.string().min(1))
      .min(1)
      .optional()
      .describe("The types to leave alone; all if left out."),
  })
  .refine(({ name, types }) => name !== undefined || types !== undefined, "expected a name, types, or both");

export type IgnoreRule = z.infer<typeof ignoreRuleSchema>;

export interface DeclaredRecords {
  readonly zone: ZoneRef;
  /** Of a mirror's copy: the backend that the list was declared for. */
  readonly mirrorOf?: string;
  readonly manage: ManageMode;
  /** A list of any length, which a slip can empty, rather than one set. */
  readonly isList?: boolean;
  /** What `ignores` was made from. */
  readonly ignoreRules?: readonly IgnoreRule[];
  readonly ignores: (set: SetRef) => boolean;
  readonly sets: SetMap<DeclaredSet>;
  /** The default for its A and AAAA sets. */
  readonly ptr?: boolean;
  /** Limits the run to some of the zone's sets. The others keep their data and their marks. */
  readonly concerns?: (set: SetRef, live?: RecordSet) => boolean;
  /** A function, because positions are needed only for errors and cost too much to keep for each set. */
  readonly placeOf: (set: SetRef) => Place | undefined;
  /** What was left out of its files, or changed, in reading them. */
  readonly warnings?: readonly Problem[];
}

export interface DeclaredSet extends RecordSet {
  readonly ownerGroup?: string;
  /** The owner holds only these values, and leaves the set's others. */
  readonly exclusive?: false;
  /** The TXT values whose division into strings the user chose. The others match under any division. */
  readonly fixedSplits?: readonly Rdata[];
  /** What the targets that lack a last dot would mean, were they relative to the zone. */
  readonly rivalTargets?: readonly Name[];
  /** Whether each of its addresses gets a PTR. */
  readonly ptr?: boolean;
  /** The set that an automatic PTR was made for. */
  readonly ptrOf?: { readonly zone: ZoneRef; readonly set: DeclaredSet };
}

/** Declares these sets, each by itself and not as a list. */
export function onlySets(zone: ZoneRef, sets: Iterable<DeclaredSet>): Declarations {
  const records = {
    zone,
    manage: "declared",
    ignores: () => false,
    sets: new SetMap(sets),
    placeOf: () => undefined,
  } as const;
  return { ...NO_DECLARATIONS, records: [records] };
}
