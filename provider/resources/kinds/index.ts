import { UserError } from "../../base/problems";
import type { Values } from "../values";
import { parseUrn } from "../../doors/pulumi/urn";
import { aclRule } from "./acl-rule";
import { group } from "./group";
import { recordSet } from "./record-set";
import type { Resource } from "./resource";
import { zone } from "./zone";
import { zoneRecords } from "./zone-records";

const RESOURCES: readonly Resource<Values>[] = [group, zone, aclRule, recordSet, zoneRecords];

export function resourceOf(urn: string): Resource<Values> {
  const { type } = parseUrn(urn);
  const resource = RESOURCES.find(({ shape }) => shape.token === type);
  if (resource) return resource;
  throw new UserError({
    code: "UnknownResourceType",
    message: `there is no resource type ${type}`,
    fix: `use one of: ${RESOURCES.map(({ shape }) => shape.token).join(", ")}`,
  });
}
