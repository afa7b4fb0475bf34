import type { z } from "zod";
import { NO_DECLARATIONS } from "../../model/declarations";
import { declareGroup, type Group } from "../../model/governance";
import type { Session } from "../session";
import { groupShape } from "../shapes";
import { changedKeys } from "../values";
import type { Resource } from "./resource";

type Inputs = z.output<typeof groupShape.inputs>;

export const group: Resource<Inputs> = {
  shape: groupShape,
  identity: ["name"],
  isPrerequisite: true,
  place: (inputs) => inputs,
  declare: (inputs) => ({ ...NO_DECLARATIONS, groups: [{ group: toGroup(inputs) }] }),
  changes: (olds, news) => changedKeys(toGroup(olds), toGroup(news)),
  id: ({ name }) => name,
  find,
  refresh: ({ name }, session) => find(name, session),
};

function toGroup(inputs: Inputs): Group {
  return declareGroup(inputs.name, inputs);
}

async function find(name: string, { service }: Session): Promise<Inputs | undefined> {
  const known = await service.group(name);
  return known && { ...known.group };
}
