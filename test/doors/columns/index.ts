import { batchFile } from "./batch-file";
import { endpoint } from "./endpoint";
import { manifest, savedPlan } from "./manifest";
import { portal } from "./portal";
import { pulumi } from "./pulumi";
import { restBatch } from "./rest-batch";
import { restSet } from "./rest-set";
import { terraform } from "./terraform";

export const DOORS = [
  manifest,
  savedPlan,
  batchFile,
  pulumi,
  terraform,
  restSet,
  restBatch,
  endpoint,
  portal,
];
