import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import { z } from "zod";
import { problemsOf, UserError } from "../base/problems";
import { readTextFile, writeTextFile } from "../base/text-file";
import { isWithin, type Name, parseName } from "../dns/name";
import type { Rdata, RecordSet } from "../dns/record-set";
import { parseType } from "../dns/record-type";
import {
  aclRuleSchema,
  declareGroup,
  declareRule,
  groupSchema,
  type ZoneRef,
  zoneSettingsSchema,
} from "../model/governance";
import type { GovernanceChange } from "../model/history";
import type { Location } from "../model/known";
import { type Plan, planOf, type ZonePlan } from "../planner/plan";
import { digestOf } from "./digest";
import type { Manifest } from "./load";
import { inPlanOrder } from "./plan-key-order";
import { fromSavedSet, savedSetSchema, toSavedSet } from "./saved-set";

const VERSION = 1;

export interface Route {
  readonly zone: ZoneRef;
  readonly location: Location;
  /** The hosted zone's ID, or null if there was none. The earliest plans lack it, as do zones with nothing to do. */
  readonly hostedZone?: string | null;
}

export interface SavedPlan {
  readonly plan: Plan;
  /** Where each zone's backend wrote when the plan was made. */
  readonly routes: readonly Route[];
  /** The user whom the plan was checked for. */
  readonly as?: string;
  /** Of the manifest that it was made from. The earliest plans lack it. */
  readonly digest?: string;
}

const text = z.string();
const name = text.transform((typed) => parseName(typed));
const zoneRef = z.object({ name, backend: text });
const place = z.object({ address: text, key: text.optional() });
const bytes = z.array(text.transform((value) => value as Rdata));
const ref = z.object({ name, type: text.transform(parseType), ownerGroup: text.optional() });
const sides = <Side extends z.ZodType>(side: Side) => ({ before: side.nullable(), after: side.nullable() });
const problem = z.object({ code: text, message: text, fix: text.optional() });

const governanceSchema = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("group"),
    ...sides(groupSchema.extend({ name: text }).transform((input) => declareGroup(input.name, input))),
  }),
  z.object({
    kind: z.literal("zone"),
    ...sides(zoneRef.extend({ ...zoneSettingsSchema.shape, mirrorOf: text.optional() })),
  }),
  z.object({ kind: z.literal("aclRule"), zone: zoneRef, ...sides(aclRuleSchema.transform(declareRule)) }),
]);

const zoneSchema = z.object({
  zone: zoneRef,
  missing: z.boolean(),
  changes: z.array(
    ref.extend({
      ...sides(savedSetSchema),
      takeover: z.literal(true).optional(),
      storeOnly: z.literal(true).optional(),
      holder: z.null().optional(),
      share: z.object({ before: bytes, after: bytes }).optional(),
      former: z.object({ owner: text.nullable(), ownerGroup: text.optional() }).optional(),
    }),
  ),
  claims: z.array(ref.extend({ ...savedSetSchema.shape, share: bytes.optional() })),
  releases: z.array(ref),
});

const bodySchema = z.object({
  owner: text.min(1),
  as: text.optional(),
  digest: text.optional(),
  routes: z.array(
    z.object({
      zone: zoneRef,
      location: place.extend({ transfer: place.optional() }),
      hostedZone: text.nullish(),
    }),
  ),
  cautions: z.array(problem.extend({ consent: z.enum(["overwrite", "allowMassDelete"]) })),
  governance: z.array(governanceSchema),
  zones: z.array(zoneSchema),
});

export function writePlan(path: string, { plan, routes, as, digest }: SavedPlan): void {
  const older = statSync(path, { throwIfNoEntry: false });
  if (
    older &&
    !(older.isFile() && (older.size === 0 || parseObject(readTextFile(path)).format === "dnsform-plan"))
  ) {
    throw new UserError({
      code: "UnwritableFile",
      message: "this exists and is not a saved plan",
      fix: "give --out another path",
      place: { file: path },
    });
  }
  const spell = (set: RecordSet | null) => set && toSavedSet(set);
  const zones = plan.zones.map(({ zone, missing, changes, claims, releases }) => ({
    zone,
    missing,
    changes: changes.map((change) => ({
      ...change,
      before: spell(change.before),
      after: spell(change.after),
    })),
    claims: claims.map((claim) => ({
      name: claim.name,
      type: claim.type,
      ownerGroup: claim.ownerGroup,
      share: claim.share,
      ...spell(claim),
    })),
    releases,
  }));
  const cautions = plan.cautions.map((caution) => ({ ...caution, place: undefined }));
  const { owner, governance } = plan;
  const body = inPlanOrder({ owner, as, digest, routes, cautions, governance, zones }) as object;
  writeTextFile(
    path,
    `${JSON.stringify({ format: "dnsform-plan", version: VERSION, checksum: checksumOf(body), ...body })}\n`,
  );
}

export function readPlan(path: string): SavedPlan {
  const refuse = (code: string, message: string, fix = "make it again with plan --out") =>
    new UserError({ code, message, fix, place: { file: path } });
  const { format, version, checksum, ...body } = parseObject(readTextFile(path));
  if (format !== "dnsform-plan") throw refuse("InvalidPlan", "this is not a whole saved plan");
  if (version !== VERSION)
    throw refuse(
      "PlanTooNew",
      `the plan is not in format ${VERSION}, which this dnsform reads`,
      "upgrade dnsform, or plan again",
    );
  try {
    const isIntact = checksum === checksumOf(body) || checksum === checksumOf(inPlanOrder(body));
    const { data: saved } = isIntact ? bodySchema.safeParse(body) : {};
    if (!saved) throw refuse("InvalidPlan", "the plan was changed after it was saved");
    const { owner, as, digest, routes, cautions } = saved;
    const governance: GovernanceChange[] = saved.governance;
    return {
      as,
      digest,
      routes,
      plan: planOf(owner, { cautions, governance, zones: saved.zones.map(toZonePlan) }),
    };
  } catch (error) {
    throw new UserError(problemsOf(error).map((fault) => ({ ...fault, place: { file: path } })));
  }
}

export function requireMadeFrom(manifest: Manifest, { digest }: SavedPlan, path: string): void {
  if (digest === digestOf(manifest)) return;
  throw new UserError({
    code: "OtherManifest",
    message:
      digest === undefined
        ? "an older dnsform saved this plan, which does not say what it was made from"
        : "the plan was made from other declarations than the manifest's",
    fix: "nothing was written; plan again",
    place: { file: path },
  });
}

function toZonePlan({ zone, missing, changes, claims, releases }: z.output<typeof zoneSchema>): ZonePlan {
  const inZone = ({ name }: { name: Name }) => isWithin(name, zone.name);
  return {
    zone,
    missing,
    changes: changes.map((change) => ({
      ...change,
      before: change.before && fromSavedSet(zone.name, change, change.before),
      after: change.after && fromSavedSet(zone.name, change, change.after),
    })),
    claims: claims.map((claim) => ({
      ...fromSavedSet(zone.name, claim, claim),
      ownerGroup: claim.ownerGroup,
      share: claim.share,
    })),
    releases: releases.filter(inZone),
  };
}

/** It catches accidents. Against intent, a plan is authorised again when it is applied. */
function checksumOf(body: unknown): string {
  return createHash("sha256").update(JSON.stringify(body)).digest("hex");
}

function parseObject(json: string): Record<string, unknown> {
  try {
    return { ...(JSON.parse(json) as object) };
  } catch {
    return {};
  }
}
