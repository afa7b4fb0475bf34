import { problemsOf } from "../../../provider/base/problems";
import { Workspace } from "../../terraform/workspace";
import { OPERATOR } from "../row";
import { writes } from "../sets";
import { applied, type Door, refused } from "./door";
import { inputsOf, RESOURCES, settingsFor } from "./resources";

export const terraform: Door = {
  name: "Terraform",
  profile: "plannedResources",
  limits: RESOURCES,
  async send(cell) {
    const { world, user, held, edits } = cell;
    const programOf = (sets, more?) =>
      Object.fromEntries(
        sets.map((set) => [`${set.name} ${set.type}`, ["RecordSet", { ...inputsOf(cell, set), ...more }]]),
      );
    const workspace = new Workspace(world.newPath("d"), settingsFor(OPERATOR, world));
    if (held.length > 0) await workspace.up(programOf(held, { overwrite: true }));

    workspace.settings = settingsFor(user, world);
    try {
      const plan = await workspace.plan(programOf(edits.filter(writes)));
      await cell.meanwhile();
      await workspace.apply(plan);
      return applied(JSON.stringify([plan.changes, workspace.warnings]));
    } catch (error) {
      const problems = problemsOf(error);
      return refused(
        problems.map(({ code }) => code),
        JSON.stringify([problems, workspace.warnings]),
      );
    }
  },
};
