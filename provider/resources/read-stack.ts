import { unlessInvalid } from "../base/problems";
import type { Engine, StoredResource } from "./engine";
import { RESOURCES } from "./kinds";
import type { Resource } from "./kinds/resource";
import type { Sibling, Snapshot } from "./stack";
import { readState, stillHeld } from "./state";
import type { Values } from "./values";

/** Nothing unless all of the state can be read, since a part would pass for the whole. */
export async function readStack(engine: Engine): Promise<Snapshot | undefined> {
  const stored = await engine.readState();
  return (
    stored &&
    unlessInvalid(() => ({
      waitsAtEnd: stored.waitsAtEnd,
      siblings: stored.resources.flatMap((entry) => {
        const resource = RESOURCES.find(({ shape }) => shape.name === entry.kind);
        return resource ? readSibling(resource, entry, engine) : [];
      }),
    }))
  );
}

export function readSibling(resource: Resource<Values>, entry: StoredResource, engine: Engine): Sibling {
  const state = readState(resource, entry.outputs, engine);
  const { owner, claimedAt, waits, inputs } = state;
  const declared = stillHeld(resource.declare(inputs, engine.projectDirectory), state);
  return { ...entry, owner, waits, heldSince: claimedAt, declared };
}
