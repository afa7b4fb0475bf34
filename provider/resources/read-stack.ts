import { unlessInvalid } from "../base/problems";
import type { Engine } from "./engine";
import { RESOURCES } from "./kinds";
import type { Snapshot } from "./stack";
import { readState, stillHeld } from "./state";

/** Nothing unless all of the state can be read, since a part would pass for the whole. */
export async function readStack(engine: Engine): Promise<Snapshot | undefined> {
  const stored = await engine.readState();
  return (
    stored &&
    unlessInvalid(() => ({
      waitsAtEnd: stored.waitsAtEnd,
      siblings: stored.resources.flatMap((entry) => {
        const resource = RESOURCES.find(({ shape }) => shape.name === entry.kind);
        if (!resource) return [];
        const state = readState(resource, entry.outputs, engine);
        const { owner, claimedAt, waits, inputs } = state;
        return {
          ...entry,
          owner,
          waits,
          heldSince: claimedAt,
          declared: stillHeld(resource.declare(inputs, engine.projectDirectory), state),
        };
      }),
    }))
  );
}
