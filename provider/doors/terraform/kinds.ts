import { RESOURCES } from "../../resources/kinds";
import type { Resource } from "../../resources/kinds/resource";
import type { Values } from "../../resources/values";

export type Kind = Resource<Values>;

export function resourceNamed(name: string): Kind {
  const resource = RESOURCES.find(({ shape }) => shape.name === name);
  if (!resource) throw new Error(`there is no resource ${name}`);
  return resource;
}
