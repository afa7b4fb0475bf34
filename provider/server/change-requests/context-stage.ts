import { type Rdata, SetMap } from "../../dns/record-set";
import { globalGrant } from "../../model/access/global-acl";
import { allows, type ZoneRights } from "../../model/access/rights";
import type { PlacedEdit } from "../../model/edit";
import type { SetChange } from "../../model/change";
import { alignWith, sameSet } from "../../model/equivalence";
import type { ServerPolicy } from "../../model/server-policy";
import type { KnownZone } from "../../model/known";
import type { KnownSet } from "../../model/owner";
import { excludeEachOther } from "../../model/validation";
import { bySet, mergeEdits, type SetEdits } from "../../planner/edits";
import type { Directory } from "../directory";
import type { QueuedChange } from "../queue/jobs";
import { spellingOf } from "../records/view";
import type { ChangeError } from "./change-request";
import { breachFinder } from "./breaches";
import { changeError } from "./errors";

export interface BatchContext {
  /** Its caller is the batch's requester. */
  readonly directory: Directory;
  readonly policy: ServerPolicy;
  readonly ownerGroupId?: string;
}

/** The last stage: judges one zone's changes together, against `stored`, the store's copy of their names. */
export class ZoneContext {
  readonly #sets: SetMap<SetEdits>;
  readonly #merged: SetMap<SetChange>;
  readonly #rights: ZoneRights;
  readonly #granted: ReturnType<typeof globalGrant>;
  readonly #breaches: ReturnType<typeof breachFinder>;

  constructor(
    readonly known: KnownZone,
    changes: readonly PlacedEdit[],
    private readonly stored: SetMap<KnownSet>,
    private readonly batch: BatchContext,
  ) {
    const { directory, policy } = batch;
    this.#sets = bySet(changes);
    // The merge's own problems are the CLI's, which is stricter than the API about absent and present data.
    this.#merged = new SetMap(mergeEdits(this.#sets, stored, known.zone.name).changes);
    this.#rights = directory.authority.rightsIn(known.zone);
    this.#granted = globalGrant(policy, (group) => directory.isIn(group));
    this.#breaches = breachFinder([policy, known.policy ?? {}]);
  }

  /** What the batch does to the change's set, unless that is nothing. */
  editFor(change: PlacedEdit): QueuedChange | undefined {
    const { name, type, before, after } = this.#mergedFor(change);
    const { id: zoneId, zone } = this.known;
    const owner = this.batch.directory.groupNamed(this.stored.get(change)?.ownerGroup)?.id;
    const ownerGroupId = owner ?? (zone.shared ? this.batch.ownerGroupId : undefined);
    const claims = ownerGroupId !== owner && this.#editsOf(change).some(isAdd);
    if (sameSet(before, after) && !claims) return undefined;
    const data = before && { name, type, ttl: before.ttl, rdata: before.rdata };
    return { zoneId, zone: change.zone, name, type, before: data, after, ownerGroupId };
  }

  ttlFor(change: PlacedEdit): number | undefined {
    return isAdd(change) ? this.#mergedFor(change).after?.ttl : undefined;
  }

  noteOn(change: PlacedEdit): string | undefined {
    if (isAdd(change) || (change.record ? this.#isPresent(change) : this.stored.has(change)))
      return undefined;
    return `${this.stored.has(change) ? "Record data entered" : "This record"} does not exist. No further action is required.`;
  }

  errorsIn(change: PlacedEdit): ChangeError[] {
    // Alone, since the other errors would tell what the set holds.
    const denial = this.#denial(change);
    if (denial) return [denial];
    const { name, type, input } = change;
    const { zone } = this.known;
    const stored = this.stored.get(change);
    if (type === "NS" && name === zone.name)
      return [changeError("InvalidBatchRequest", `The NS records at the apex of ${name} cannot be changed.`)];
    const errors = this.#breaches(change, this.#mergedFor(change));
    if (!isAdd(change)) return errors;
    if (stored && this.#editsOf(change).every(isAdd) && !this.#isPresent(change))
      errors.push(changeError("RecordAlreadyExists", input.inputName));
    if (zone.shared && !this.batch.ownerGroupId && !stored?.ownerGroup)
      errors.push(changeError("MissingOwnerGroupId", zone.name, recordNameOf(change)));
    return [...errors, ...this.#cnameConflicts(change)];
  }

  #denial(change: PlacedEdit): ChangeError | undefined {
    const { directory } = this.batch;
    const { zone } = this.known;
    const { name, type, before, after } = this.#mergedFor(change);
    const ownerGroup = directory.authority.ownerGroupOf(zone, change, this.stored, before !== null);
    const { level } = this.#rights.decide(change, ownerGroup);
    const added = this.#editsOf(change).flatMap((edit) => (isAdd(edit) && edit.record?.rdata) || []);
    const rdata = added.length > 0 ? added : (before?.rdata ?? []);
    if (allows(level, before && !after ? "Delete" : "Write") || this.#granted({ name, type, ttl: 0, rdata }))
      return undefined;
    const owner = zone.shared ? ownerGroup : undefined;
    const contact = directory.groupNamed(owner ?? zone.adminGroup)?.group;
    return changeError(
      "UserIsNotAuthorizedError",
      directory.caller.userName,
      owner ? "record" : "zone",
      contact,
    );
  }

  #cnameConflicts(change: PlacedEdit): ChangeError[] {
    const { name, type, input } = change;
    const errors: ChangeError[] = [];
    const replaces = this.stored.has(change) && !this.#editsOf(change).every(isAdd);
    const rival = this.stored
      .at(name)
      .filter((set) => this.#merged.get(set)?.after !== null)
      .find(
        (set) =>
          excludeEachOther(set.type, type) ||
          (type === "CNAME" && set.type === type && !replaces && !this.#isPresent(change)),
      );
    if (rival) errors.push(changeError("CnameIsNotUniqueError", input.inputName, rival.type));
    if (type !== "CNAME") return errors;
    const crowded = this.#sets
      .at(name)
      .flatMap(({ edits }) => edits.filter(isAdd))
      .some((other) => other.type !== type || valueOf(other) !== valueOf(change));
    if (crowded || (replaces && this.#mergedFor(change).after?.rdata.length !== 1))
      errors.push(changeError("RecordNameNotUniqueInBatch", input.inputName));
    return errors;
  }

  #isPresent({ record }: PlacedEdit): boolean {
    const stored = record && this.stored.get(record);
    return (
      !!record && !!stored && alignWith(record, stored).rdata.every((value) => stored.rdata.includes(value))
    );
  }

  #editsOf(change: PlacedEdit): PlacedEdit[] {
    return this.#sets.get(change)?.edits ?? [];
  }

  #mergedFor(change: PlacedEdit): SetChange {
    return this.#merged.get(change) as SetChange;
  }
}

/** The relative name, in the case in which it was typed. */
export function recordNameOf({ name, zone, input }: PlacedEdit): string {
  const plain = spellingOf(name, zone.name);
  const typed = input.inputName.slice(0, plain.length);
  return name !== zone.name && typed.toLowerCase() === plain ? typed : plain;
}

function valueOf({ record }: PlacedEdit): Rdata | undefined {
  return record?.rdata[0];
}

function isAdd({ input }: PlacedEdit): boolean {
  return input.changeType === "Add";
}
