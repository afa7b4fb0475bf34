import { unlessInvalid } from "../base/problems";
import type { Engine } from "./engine";
import { RESOURCES } from "./kinds";
import type { Snapshot } from "./stack";
import { readState } from "./state";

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
        const { owner, claimedAt, waits, inputs } = readState(resource, entry.outputs, engine);
        return {
          ...entry,
          owner,
          waits,
          heldSince: claimedAt,
          declared: resource.declare(inputs, engine.projectDirectory),
        };
      }),
    }))
  );
}
