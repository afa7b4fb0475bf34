import type { RecordSet, SetMap, SetRef } from "../dns/record-set";
import type { BatchOrigin } from "./batch";
import type { ZoneRef } from "./governance";

/** A manifest declares all that it owns, so what it owns and no longer declares is removed. */
export interface ManifestOwner {
  readonly kind: "manifest";
  readonly id: string;
}

/** A Pulumi resource removes only what its state holds, and never adopts anything unasked. */
export interface ResourceOwner {
  readonly kind: "resource";
  readonly id: string;
  /** Whether `ownerId` is a resource of the same stack, from which a renamed resource may take over. */
  readonly isSibling: (ownerId: string) => boolean;
  /** Whether another resource of this run declares the set, so that it must be neither taken nor deleted. */
  readonly declaredElsewhere: (zone: ZoneRef, set: SetRef) => boolean;
}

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

/** A record set as the store last knew it. */
export interface KnownSet extends RecordSet, Mark {}

/** What DNS and the store hold of a zone, or of the part that some changes concern. */
export interface Holdings {
  readonly live: SetMap;
  readonly known: SetMap<KnownSet>;
}

export function markOf(known: Mark | undefined): Mark {
  return { owner: known?.owner ?? null, ...(known?.ownerGroup && { ownerGroup: known.ownerGroup }) };
}

/** Whether `owner` may treat as its own what the store says is `holder`'s. */
export function mayHold(owner: Owner, holder: string | null): boolean {
  if (holder === null || holder === owner.id || holder === NOBODY || owner.id === NOBODY) return true;
  return owner.kind === "resource" && owner.isSibling(holder);
}
