import { spellSet } from "../../model/set-options";
import { DATA_KEYS } from "../../resources/kinds/record-set";
import { foreseeSet, placeInZone, zoneRefOf } from "../../resources/kinds/resource";
import type { Session } from "../../resources/session";
import { holdsUnknown, isContainer, pick, type Values } from "../../resources/values";
import { defined } from "./attributes";

// Which sets a resource takes or sweeps depends only on their names and types, so it can be planned without their data.

/** The view and the sets that a record resource names, as far as those are known. */
export async function foreseeRecords(inputs: Values, prior: Values | undefined, session: Session) {
  const placeOf = ({ zone, backend }: Values) => ({
    zone: String(zone),
    backend: backend as string | undefined,
  });
  if (holdsUnknown([inputs.zone, inputs.backend])) return undefined;
  const zone = zoneRefOf(
    await placeInZone(placeOf(inputs), session, prior && { ...prior, ...placeOf(prior) }),
  );
  const listed: unknown[] = [inputs.records ?? inputs].flat();
  const items = listed
    .filter(isContainer)
    .flatMap((item) => foreseeSet(inputs.zone, item).map((ref) => ({ item, ref })));
  return { zone, items, isComplete: items.length === listed.length };
}

export type ForeseenRecords = NonNullable<Awaited<ReturnType<typeof foreseeRecords>>>;

/** The inputs, with what DNS holds now in place of unknown data. Nothing, if more than data is unknown. */
export async function standIn(
  inputs: Values,
  { zone, items, isComplete }: ForeseenRecords,
  { service }: Session,
): Promise<Values | undefined> {
  if (!isComplete) return undefined;
  const refs = items.filter(({ item }) => holdsUnknown(item)).map(({ ref }) => ref);
  const live = await service.readRecords(zone, refs);
  const records = items.flatMap<Values>(({ item, ref }) => {
    if (!holdsUnknown(item)) return item;
    const set = live.get(ref);
    return set ? defined({ ...item, ...pick({ ...spellSet(set) }, DATA_KEYS) }) : [];
  });
  const known = inputs.records ? { ...inputs, records } : records[0];
  return holdsUnknown(known) ? undefined : known;
}
