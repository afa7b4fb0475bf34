import { randomUUID } from "node:crypto";
import { FIELDS, fromText, toText } from "./dnsjava";

const OUT_OF_SYNC =
  "This record set is out of sync with the DNS backend. Sync this zone before attempting to update this record set.";

export const fqdnOf = (name, zone) => (name === zone.name ? name : `${name}.${zone.name}`);
export const setAt = (sets, { name, type }) => sets.find((set) => set.name === name && set.type === type);

/** A change from `old` to `set`, either of which may be missing. */
export function newChange(zone, userId, old, set) {
  const recordSet = { id: old?.id ?? randomUUID(), ...(set ?? old), fqdn: fqdnOf((set ?? old).name, zone) };
  const changeType = set ? (old ? "Update" : "Create") : "Delete";
  const created = new Date().toISOString().replace(/\.\d+/, "");
  return { id: randomUUID(), changeType, status: "Pending", created, userId, recordSet, updates: old };
}

/** RecordSetChangeHandler: looks at DNS, writes, and looks again. It gives each change its status, and stores nothing. */
export async function applyToDns(bind, zone, changes) {
  const before = await transfer(bind, zone);
  const fail = (change, systemMessage) => Object.assign(change, { status: "Failed", systemMessage });
  const ready = changes.filter((change) => {
    const live = setAt(before, change.recordSet);
    const expected = [change.updates, change.recordSet].some((set) => matches(live, set));
    if (!live || expected || change.changeType === "Delete") return true;
    return !fail(change, OUT_OF_SYNC);
  });
  const send = async (some) =>
    bind.nsupdate(zone.name, "check-names off", ...some.flatMap((change) => commandsOf(change)));
  // One message is only quicker. The sets of a batch still fail one by one.
  await send(ready).catch(async () => {
    for (const change of ready)
      await send([change]).catch(({ message }) => fail(change, `Failed applying update to DNS: ${message}`));
  });
  const after = await transfer(bind, zone);
  for (const change of ready.filter(({ status }) => status === "Pending")) {
    const live = setAt(after, change.recordSet);
    if (change.changeType === "Delete" ? !live : matches(live, change.recordSet)) change.status = "Complete";
    else fail(change, "Failed verifying update to DNS: Incompatible record in DNS.");
  }
}

export function store(zone, changes) {
  for (const change of changes) {
    zone.setChanges.unshift(change);
    if (change.status !== "Complete") continue;
    zone.sets = zone.sets.filter(({ id }) => id !== change.recordSet.id);
    if (change.changeType !== "Delete") zone.sets.push(change.recordSet);
  }
}

/** DNS wins, but ids and owners stay. */
export async function sync(bind, zone) {
  const live = await transfer(bind, zone);
  const changes = [
    ...zone.sets.filter((old) => !setAt(live, old)).map((old) => newChange(zone, "system", old, undefined)),
    ...live.flatMap((set) => {
      const old = setAt(zone.sets, set);
      return matches(old, set)
        ? []
        : newChange(zone, "system", old, { ...set, ownerGroupId: old?.ownerGroupId });
    }),
  ];
  for (const change of changes) change.status = "Complete";
  store(zone, changes);
}

function commandsOf({ changeType, recordSet: { fqdn, type, ttl, records } }) {
  const adds = records.map((record) => `add ${fqdn} ${ttl} ${type} ${toText(type, record)}`);
  return [`delete ${fqdn} ${type}`, ...(changeType === "Delete" ? [] : adds)];
}

/** Both sides go through dnsjava, so text that it would cut elsewhere is other text. */
function matches(a, b) {
  const textOf = ({ type, ttl, records }) =>
    [ttl, ...records.map((one) => toText(type, one)).sort()].join("\n");
  try {
    return Boolean(a && b) && textOf(a) === textOf(b);
  } catch {
    return false;
  }
}

async function transfer(bind, zone) {
  const output = await bind.digRaw("+noall", "+answer", "+nosplit", "+onesoa", "-q", zone.name, "-t", "AXFR");
  const sets = [];
  for (const [, fqdn, ttl, type, text] of output.matchAll(/^(\S+)\s+(\d+)\s+IN\s+(\S+)\s+(.*)$/gm)) {
    if (!FIELDS[type]) continue;
    const name = fqdn === zone.name ? fqdn : fqdn.slice(0, -zone.name.length - 1);
    if (!setAt(sets, { name, type })) sets.push({ name, type, ttl: Number(ttl), records: [] });
    setAt(sets, { name, type }).records.push(fromText(type, text));
  }
  return sets;
}
