import { comparableRdata } from "../dns/rdata";
import { type Rdata, type RecordSet, type RecordType, sortRdata } from "../dns/record-set";
import type { SetChange } from "./change";
import type { DeclaredSet } from "./declarations";
import { alignWith, isWritten, satisfies } from "./equivalence";
import { type KnownSet, mayHold, type Owner, type Share } from "./owner";
import { isTextType } from "./spelling";

type Values = readonly Rdata[];

/** The values that are none of the `others`, compared as `sameData` does. */
export function without(type: RecordType, values: Values = [], others: Values = []): Rdata[] {
  const keyOf = (value: Rdata) => (isTextType(type) ? value : comparableRdata(type, value));
  const keys = new Set(others.map(keyOf));
  return values.filter((value) => !keys.has(keyOf(value)));
}

export function among(type: RecordType, values: Values = [], others: Values = []): Rdata[] {
  return without(type, values, without(type, values, others));
}

export function shareOf(mark: KnownSet | undefined, owner: string): Values | undefined {
  return mark?.shares?.find((share) => share.owner === owner)?.rdata;
}

/** The shares that `owner` may not treat as its own. */
export function foreignShares(mark: KnownSet | undefined, owner: Owner): Share[] {
  return mark?.shares?.filter((share) => !mayHold(owner, share.owner)) ?? [];
}

/** Whether the live set gives a declaration all that it asks for. A share asks only for its values. */
export function serves(live: RecordSet, declared: DeclaredSet): boolean {
  if (declared.exclusive !== false) return satisfies(live, declared);
  return without(live.type, alignWith(declared, live).rdata, live.rdata).length === 0;
}

/** What a declaration sees of the live set. A share sees only its values, and the TTL only where they are all. */
export function seenBy(declared: DeclaredSet, live: RecordSet | undefined): RecordSet | undefined {
  if (!live || declared.exclusive !== false) return live;
  const { name, type, ttl } = declared;
  const rdata = among(type, live.rdata, alignWith(declared, live).rdata);
  if (rdata.length === live.rdata.length) return live;
  return rdata.length > 0 ? { name, type, ttl, rdata } : undefined;
}

/** Whether the live set has a value that none of these declarations has. */
export function hasOtherValues(live: RecordSet, declarations: readonly DeclaredSet[]): boolean {
  const own = declarations.flatMap((set) => alignWith(set, live).rdata);
  return without(live.type, live.rdata, own).length > 0;
}

export function removedBy({ type, before, after }: SetChange): Rdata[] {
  return without(type, before?.rdata, after?.rdata);
}

/** The live set, once it has gained and lost just what the change adds and removes. It keeps its TTL if others have joined. */
export function shiftedBy(change: SetChange, live: RecordSet | undefined): RecordSet | null {
  const { name, type, before, after } = change;
  const kept = without(type, live?.rdata, removedBy(change));
  const rdata = sortRdata([...kept, ...without(type, without(type, after?.rdata, before?.rdata), kept)]);
  const isJoined = without(type, kept, after?.rdata).length > 0;
  const setsTtl = before && after && before.ttl !== after.ttl && !isJoined;
  const source = setsTtl ? after : (live ?? after);
  return source && rdata.length > 0 ? { name, type, ttl: source.ttl, rdata } : null;
}

/** Whether DNS shows the change. Others may have changed their values of a shared set since. */
export function shows(live: RecordSet | undefined, change: SetChange): boolean {
  if (!change.share) return isWritten(live, change.after);
  return isWritten(live && { ...live, otherTtl: undefined }, shiftedBy(change, live));
}
