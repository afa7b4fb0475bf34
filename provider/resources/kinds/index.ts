import type { Values } from "../values";
import { aclRule } from "./acl-rule";
import { group } from "./group";
import { recordSet } from "./record-set";
import type { Resource } from "./resource";
import { zone } from "./zone";
import { zoneRecords } from "./zone-records";

export const RESOURCES: readonly Resource<Values>[] = [group, zone, aclRule, recordSet, zoneRecords];
