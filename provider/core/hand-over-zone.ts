import { NOBODY } from "../model/owner";
import type { StoreWriter } from "../store/store";

/** When another view becomes a zone's first, it inherits the API's rules, and the owner groups of others' sets. */
export async function handOverZone(fromId: string, toId: string, mover: string, store: StoreWriter) {
  for (const rule of await store.rules()) {
    if (rule.zoneId !== fromId || rule.owner !== NOBODY) continue;
    await store.putRule({ ...rule, zoneId: toId });
    await store.deleteRule(rule);
  }
  const [former, known] = [await store.sets(fromId), await store.sets(toId)];
  const grouped = [...former].flatMap(({ owner, ownerGroup, ...set }) => {
    const mark = known.get(set);
    const isMissed = ownerGroup && owner !== mover && !mark?.ownerGroup;
    return isMissed ? { ...set, owner: null, ...mark, ownerGroup } : [];
  });
  await store.putSets(toId, grouped);
}
