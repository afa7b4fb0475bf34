import { readFileSync } from "node:fs";
import { succeeded } from "../../remote/world";
import { cli } from "../../support/cli";
import { actingAs, approve, CONSENT, outcomeOf, teamManifest } from "./command";
import { DECLARATIONS, type Door } from "./door";

/** Applies the team's earlier manifest as the operator, and gives the options that point at the new one. */
async function revise(cell) {
  const options = (sets) => ["-f", teamManifest(cell, sets), "--store", cell.world.store];
  if (cell.held.length > 0) succeeded(await cli(["apply", "--yes", ...options(cell.held)]));
  return [...options(cell.written), ...CONSENT];
}

export const manifest: Door = {
  name: "manifest",
  profile: "declarations",
  limits: DECLARATIONS,
  send: async (cell) =>
    outcomeOf(await approve(cell, ["apply", ...(await revise(cell)), ...actingAs(cell.user)])),
};

export const savedPlan: Door = {
  name: "saved plan",
  profile: "declarations",
  limits: DECLARATIONS,
  async send(cell) {
    const options = [...(await revise(cell)), "--format", "json"];
    const file = cell.world.newPath("plan");
    const planned = await cli(["plan", "--out", file, ...options, ...actingAs(cell.user)]);
    if (planned.status !== 0) return outcomeOf(planned);
    await cell.meanwhile();
    // The plan itself says whom it was checked for.
    const result = await cli(["apply", "--plan", file, ...options]);
    return outcomeOf(result, planned.stdout + planned.stderr + readFileSync(file));
  },
};
