import { randomUUID } from "node:crypto";
import type { KnownZone, Location } from "../../model/known";
import { sameFields } from "../../planner/governance";
import type { ZoneInput } from "../../vinyldns/schemas";
import type { Call } from "../context";
import { Directory, reading, type WritableDirectory } from "../directory";
import { govern } from "../govern";
import { Refusal } from "../refusal";
import { logChange, type ZoneChange } from "./changes";
import { SCHEDULES } from "./documents";
import { reach } from "./reach";
import { commitRules } from "./rules";
import { checkSettings, type Settings } from "./settings";
import { syncIfKnown } from "./sync";

/**
 * Connects a zone, or replaces the settings of the one with this id. The checks run again once the lock is held,
 * and so does an input that is made from what the store holds.
 */
export async function saveZone(
  call: Call,
  given: ZoneInput | ((directory: Directory) => Promise<ZoneInput>),
  id?: string,
): Promise<ZoneChange> {
  const inputIn = async (directory: Directory) => (typeof given === "function" ? given(directory) : given);
  const first = await reading(async (directory) => checkSettings(directory, await inputIn(directory), id))(
    call,
  );
  const { name } = first.zone;
  const reached = moves(first) ? await reach(call.context, name, first.route) : undefined;
  const change = await govern(call, [name], async (directory) => {
    const input = await inputIn(directory);
    const settings = await checkSettings(directory, input, id);
    const location = reached ?? settings.old?.location;
    if (!location || !sameFields(settings.route, first.route) || (!reached && moves(settings)))
      throw new Refusal(
        "conflict",
        `The connection of ${name} was changed meanwhile; read the zone and try again`,
      );
    return save(directory, input, settings, location);
  });
  // A failure to read the zone is told in the change that connected or moved it.
  if (reached) await syncIfKnown(call, change.zone, (zone) => ({ ...change, zone }));
  return change;
}

export function moves({ old, route }: Settings): boolean {
  return !old || !sameFields(route, { backend: old.zone.backend, connection: old.connection });
}

async function save(
  directory: WritableDirectory,
  input: ZoneInput,
  { old, zone, route, rules, schedule }: Settings,
  location: Location,
): Promise<ZoneChange> {
  const { context, store } = directory;
  // The route comes first, so that the settings and rules are stored for the backend that the zone is now on.
  const known: KnownZone = {
    id: old?.id ?? randomUUID(),
    zone: { ...old?.zone, name: zone.name, backend: zone.backend },
    location,
    connection: route.connection,
    owner: old?.owner ?? null,
    declaredBy: old?.declaredBy ?? [],
    policy: old ? old.policy : context.policy,
  };
  const { id } = known;
  await store.putZone(known);
  const settings = { kind: "zone", before: old ? known.zone : null, after: zone } as const;
  const changes = sameFields(settings.before, zone) ? [] : [settings];
  const noted = await commitRules(await Directory.read(directory, store), known, rules, changes);
  if (schedule) await store.putDocument(SCHEDULES, { ...schedule, zoneId: id });
  else await store.deleteDocuments(SCHEDULES, { ids: [id] });

  const now = new Date().toISOString();
  return logChange(directory, old ? "Update" : "Create", {
    id,
    ...(old ? { updated: now } : { created: now, syncing: true }),
    backendId: input.backendId,
    connectionName: input.connection?.name,
    transferName: input.transferConnection?.name,
    rules: noted,
  });
}
