import { startPlugin } from "../../pulumi/client";
import { OPERATOR } from "../row";
import { ttlOf, valuesOf, writes } from "../sets";
import { codeOf } from "../wording";
import { applied, DECLARATIONS, type Door, refused } from "./door";

const SERVES_OWN = ["manualReview", "reviewNames", "reviewZones", "globalAcls"];

export const pulumi: Door = {
  name: "Pulumi",
  profile: "resources",
  limits: {
    ...DECLARATIONS,
    "each resource succeeds or fails alone": ({ row }) => row.allOrNothing === true,
    "a new resource is planned under the lock, so nothing comes in between at its name": ({ row, edits }) =>
      edits.some(({ name, before }) => !before && row.meanwhile?.outside?.some((edit) => edit.name === name)),
  },
  async send(cell) {
    const { world, user, zone, edits } = cell;
    const inputs = (set) => ({
      zone,
      name: set.name,
      type: set.type,
      ttl: ttlOf(set),
      values: valuesOf(set),
      ...(cell.ptrs && { ptr: true }),
      ...(set.ownerGroup && { ownerGroup: set.ownerGroup }),
      ...(cell.row.others && { exclusive: false }),
    });
    const create = (plugin, set, more?) =>
      plugin.create("RecordSet", `${zone} ${set.name} ${set.type}`, { ...inputs(set), ...more });

    const state = new Map();
    const earlierRun = cell.held.length > 0 && (await pluginFor(OPERATOR, world));
    for (const set of cell.held) state.set(set, await create(earlierRun, set, { overwrite: true }));
    await cell.meanwhile();

    const plugin = await pluginFor(user, world);
    const carryOut = async (edit) => {
      const resource = state.get(edit.before);
      if (!writes(edit)) return resource && plugin.delete(resource).then(() => undefined);
      const { failures } = await plugin.check("RecordSet", inputs(edit), `${zone} ${edit.name} ${edit.type}`);
      if (failures.length > 0) throw { details: failures.map(({ reason }) => reason).join("\n") };
      return resource ? plugin.update(resource, { ...inputs(edit), overwrite: false }) : create(plugin, edit);
    };
    // As the engine does: all creates and updates at once and then, if none has failed, all deletes at once.
    let shown = "";
    for (const step of [edits.filter(writes), edits.filter((edit) => !writes(edit))]) {
      const results = await Promise.allSettled(step.map(carryOut));
      shown += JSON.stringify(results.map(({ value }) => value?.outputs));
      const errors = results.flatMap(({ reason }) =>
        reason ? (reason.details ?? reason.stack).split("\n") : [],
      );
      if (errors.length > 0) return refused(errors.map(codeOf), shown + errors.join("\n"));
    }
    return applied(shown);
  },
};

export function pluginFor(user, { folder, backends, store, policy }) {
  return startPlugin(folder, {
    backends,
    store,
    policy: Object.fromEntries(Object.entries(policy).filter(([key]) => !SERVES_OWN.includes(key))),
    ...(user !== OPERATOR && { actAs: user }),
  });
}
