import { startPlugin } from "../../pulumi/client";
import { OPERATOR } from "../row";
import { writes } from "../sets";
import { codeOf } from "../wording";
import { applied, type Door, refused } from "./door";
import { inputsOf, RESOURCES, settingsFor } from "./resources";

export const pulumi: Door = {
  name: "Pulumi",
  profile: "resources",
  limits: RESOURCES,
  async send(cell) {
    const { world, user, zone, edits } = cell;
    const inputs = (set) => inputsOf(cell, set);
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

export function pluginFor(user, world) {
  return startPlugin(world.folder, settingsFor(user, world));
}
