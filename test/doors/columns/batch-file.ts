import { actingAs, approve, outcomeOf, singleChanges, teamManifest } from "./command";
import { type Door, SINGLE_CHANGES } from "./door";

export const batchFile: Door = {
  name: "batch file",
  profile: "batchFile",
  limits: {
    ...SINGLE_CHANGES,
    "a batch names no zone, and the DS of an apex goes to its parent": ({ edits }) =>
      edits.some(({ name, type }) => name === "@" && type === "DS"),
  },
  async send(cell) {
    const { world, row, user } = cell;
    const changes = singleChanges(cell, ({ type, before }, value) =>
      row.ptrs ? { type: `${type}+PTR`, value: value ?? before?.records[0].value } : { value },
    );
    const file = world.write({ changes, ownerGroup: row.ownerGroup });
    const options = ["-f", teamManifest(cell, []), "--store", world.store, ...actingAs(user)];
    return outcomeOf(await approve(cell, ["batch", file, ...options]));
  },
};
