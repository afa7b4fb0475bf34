import { randomUUID } from "node:crypto";
import type { KnownZone, Location } from "../../model/known";
import { NOBODY } from "../../model/owner";
import { sameFields } from "../../planner/governance";
import { Directory } from "../directory";
import { govern, type Governing } from "../govern";
import type { Call } from "../context";
import { Refusal } from "../refusal";
import { logChange, type ZoneChange } from "./changes";
import { SCHEDULES } from "./documents";
import { zonePolicyOf } from "./policy";
import { reach } from "./reach";
import { storeRules } from "./rules";
import { checkSettings, type Settings, type ZoneInput } from "./settings";
import { fillCopy } from "./sync";

/** Connects a zone, or replaces the settings of the one with this id. The checks run again once the lock is held. */
export async function saveZone(call: Call, input: ZoneInput, id?: string): Promise<ZoneChange> {
  const { context, caller } = call;
  const first = await context.store.snapshot(async (reader) =>
    checkSettings(context, reader, await Directory.read(reader, caller), input, id),
  );
  const { name } = first.zone;
  const reached = moves(first) ? await reach(context, name, first.route) : undefined;
  const change = await govern(call, [name], async (governing) => {
    const settings = await checkSettings(context, governing.writer, governing.directory, input, id);
    const location = reached ?? settings.old?.location;
    if (!location || !sameFields(settings.route, first.route) || (!reached && moves(settings)))
      throw new Refusal(
        "conflict",
        `The connection of ${name} was changed meanwhile; read the zone and try again`,
      );
    return store(call, governing, input, settings, location);
  });
  if (reached) await fillCopy(call, change);
  return change;
}

function moves({ old, route }: Settings): boolean {
  return !old || !sameFields(route, { backend: old.zone.backend, connection: old.connection });
}

async function store(
  { context, caller }: Call,
  governing: Governing,
  input: ZoneInput,
  settings: Settings,
  location: Location,
): Promise<ZoneChange> {
  const { writer, authorise, record } = governing;
  const { old, zone, route, rules, schedule } = settings;
  const known: KnownZone = {
    id: old?.id ?? randomUUID(),
    zone,
    location,
    connection: route.connection,
    owner: old?.owner ?? NOBODY,
    declaredBy: old?.declaredBy ?? [NOBODY],
    policy: old?.owner ? old.policy : zonePolicyOf(context),
  };
  const { id } = known;
  await writer.putZone(known);
  const { noted, changes } = await storeRules(governing, known, rules);
  if (old) {
    // Rights are those of the view as it stood, whatever backend it moves to.
    const after = { ...zone, backend: old.zone.backend };
    const inOldView = changes.map((change) => ({
      ...change,
      zone: { name: zone.name, backend: after.backend },
    }));
    await authorise([
      ...(sameFields(old.zone, after) ? [] : [{ kind: "zone", before: old.zone, after } as const]),
      ...inOldView,
    ]);
  } else {
    await record([{ kind: "zone", before: null, after: zone }, ...changes]);
  }
  if (schedule) await writer.putDocument(SCHEDULES, { ...schedule, zoneId: id });
  else await writer.deleteDocuments(SCHEDULES, { ids: [id] });

  const now = new Date().toISOString();
  return logChange(writer, caller, old ? "Update" : "Create", {
    id,
    ...(old ? { updated: now } : { created: now, syncing: true }),
    backendId: input.backendId,
    connectionName: input.connection?.name,
    transferName: input.transferConnection?.name,
    rules: noted,
  });
}
