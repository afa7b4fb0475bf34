import type { Rdata, RecordSet, SetMap, SetRef } from "../dns/record-set";
import type { BatchOrigin } from "./batch";
import type { DeclaredSet } from "./declarations";
import type { ZoneRef } from "./governance";

/** A manifest declares all that it owns, so what it owns and no longer declares is removed. */
export interface ManifestOwner {
  readonly kind: "manifest";
  readonly id: string;
}

/** A resource of Pulumi or Terraform removes only what its state holds. */
export interface ResourceOwner {
  readonly kind: "resource";
  readonly id: string;
  /** The time of this run's claim, and that of the claim on what its state held before. */
  readonly claimedAt: number;
  readonly heldSince: number;
  /** It may have taken a live set, by an import or by `overwrite`, and not made it. */
  readonly takesOver: boolean;
  /** It adopts a live set that has no owner and is just as declared, since a run of its own may have died unrecorded. */
  readonly adoptsEqual?: boolean;
  /** Whether `ownerId` is a resource of the same stack, from which a renamed resource may take over. */
  readonly isSibling: (ownerId: string) => boolean;
  readonly statusOf: (ownerId: string, claimedAt?: number) => SiblingStatus;
  /** Whether another resource of this run declares the set, so that it must be neither taken nor deleted. */
  readonly declaredElsewhere: (zone: ZoneRef, set: SetRef) => boolean;
  /** The set, as each other resource of this run declares it. */
  readonly declarationsElsewhere: (zone: ZoneRef, set: SetRef) => readonly DeclaredSet[];
  /** The set, as each other resource of the state holds it. */
  readonly heldElsewhere: (zone: ZoneRef, set: SetRef) => readonly HeldSet[];
  /** The groups of the stack, which a store may lack. */
  readonly groups: () => readonly string[];
}

/** What a run knows of another owner. */
export type SiblingStatus =
  /** The program has said all that it still wants, or it is being deleted. */
  | "settled"
  /** It is in the state. The program may declare it later, or out of sight, or have dropped it. */
  | "unheard"
  /** It has left the state. */
  | "gone"
  /** It is of this stack, whose state cannot be read. */
  | "unknown"
  /** It is a manifest, or of another stack or provider. */
  | "foreign";

export interface HeldSet extends DeclaredSet {
  readonly owner: string;
  readonly heldSince: number;
  /** The resource has a replacement, and only awaits its delete. */
  readonly isReplaced: boolean;
  /** The resource can neither be deleted nor drop the set. */
  readonly isPinned: boolean;
}

/** When each owner last claimed anything in the store. One that is missing did so before all others. */
export type ClaimTimes = ReadonlyMap<string, number>;

/** Makes given changes instead of converging on declarations. */
export interface DirectOwner {
  readonly kind: "direct";
  readonly origin: BatchOrigin;
  /** Whose plan was saved, or whose batch a rollback undoes, or else `NOBODY`. */
  readonly id: string;
}

/** Changes made in no owner's name leave each set with the holder that it has. */
export const NOBODY = "";

export type Owner = ManifestOwner | ResourceOwner | DirectOwner;

/** Whose a record set is. */
export interface Mark {
  readonly owner: string | null;
  readonly ownerGroup?: string;
}

/** One owner's values of a shared set. */
export interface Share {
  readonly owner: string;
  readonly rdata: readonly Rdata[];
}

/** A record set as the store last knew it. */
export interface KnownSet extends RecordSet, Mark {
  /** Only of a shared set, which has no `owner`. */
  readonly shares?: readonly Share[];
}

/** What DNS and the store hold of a zone, or of the part that some changes concern. */
export interface Holdings {
  readonly live: SetMap;
  readonly known: SetMap<KnownSet>;
  /** Whether the backend is known to take a CNAME at the apex. */
  readonly apexCname?: boolean;
}

export function markOf(known: Mark | undefined): Mark {
  return { owner: known?.owner ?? null, ...(known?.ownerGroup && { ownerGroup: known.ownerGroup }) };
}

/** Whether `owner` may treat as its own what the store says is `holder`'s. */
export function mayHold(owner: Owner, holder: string | null): boolean {
  if (holder === null || holder === owner.id || holder === NOBODY || owner.id === NOBODY) return true;
  return owner.kind === "resource" && owner.isSibling(holder);
}

/** Whether a state's claim voids `holder`'s mark. A mark protects only a later claim, and says nothing that the state can say. */
export function outranks(
  owner: ResourceOwner,
  holder: string,
  times: ClaimTimes,
  heldSince = owner.heldSince,
): boolean {
  const time = times.get(holder) ?? 0;
  return time < heldSince || !["unknown", "foreign"].includes(owner.statusOf(holder, time));
}
