import { z } from "zod";
import { relativeName } from "../../../dns/name";
import { parseType } from "../../../dns/record-type";
import { addressOf } from "../../../dns/reverse";
import type { SetChange } from "../../../model/change";
import { describeValues } from "../../../model/set-options";
import { DEFAULT_TTL, spellValues } from "../../../model/spelling";
import { type BrowsedSet, parseRecordSetId, type SetIntent } from "../../../server/server";
import { procedure } from "../procedure";
import { recordForms, recordsOf, valuesOf } from "../record-forms";
import { reasonOf, showSetChange } from "../shapes";
import { showTransfer } from "./transfers";

const PAGE = 50;
const [zoneId, setId] = [z.string(), z.string()];
const groupId = z
  .string()
  .optional()
  .transform((id) => id || undefined);
const data = { ttl: z.number(), records: z.array(z.array(z.string()).min(1)) };

const typedIntent = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("create"),
    name: z.string().trim().min(1, "Enter a name, or @ for the zone itself"),
    type: z.string().trim().toUpperCase(),
    ownerGroupId: groupId,
    ...data,
  }),
  z.object({ kind: z.literal("update"), setId, ownerGroupId: groupId, ...data }),
  z.object({ kind: z.literal("delete"), setId }),
  z.object({ kind: z.literal("regroup"), setId, ownerGroupId: groupId }),
  z.object({
    kind: z.literal("transfer"),
    setId,
    move: z.enum(["request", "approve", "reject", "cancel"]),
    groupId,
  }),
  z.object({ kind: z.literal("rollback"), changeId: z.string() }),
]);

export const RECORD_PROCEDURES = {
  recordForms: procedure(z.object({}), ({ server }) => ({
    forms: recordForms(),
    ttl: Math.max(DEFAULT_TTL, server.policy.minTtl ?? 0),
  })),

  zoneSets: procedure(
    z.object({
      zoneId,
      name: z.string().max(1024).default(""),
      type: z.string().default(""),
      ownerGroupId: groupId,
      sort: z.string().default(""),
      from: z.string().optional(),
    }),
    async ({ act }, { zoneId, name, type, ownerGroupId, sort, from }) => {
      const { items, nextId } = await act.browseSets(zoneId, name, {
        types: type ? [parseType(type)] : undefined,
        ownerGroupId,
        sortBy: sort.endsWith("type") ? "type" : "name",
        descending: sort.startsWith("-"),
        after: from ? parseRecordSetId(from) : undefined,
        maxItems: PAGE,
      });
      return { items: items.map(showSet), next: nextId };
    },
  ),

  recordSet: procedure(z.object({ zoneId, setId }), async ({ act }, { zoneId, setId }) => {
    const { zone, address, details } = await act.inspectSet(zoneId, setId);
    return {
      zone: { id: zoneId, name: zone.name, shared: !!zone.shared },
      fqdn: address.name,
      type: address.type,
      set: details && {
        ...showSet(details.set),
        access: details.access,
        ask: details.ask,
        regroupDenied: details.regroupDenied && reasonOf(details.regroupDenied),
        transfer: details.transfer && showTransfer(details.transfer),
      },
    };
  }),

  /** What `sendSetChange` would do, and the digest that it takes. */
  planSetChange: procedure(z.object({ zoneId, intent: typedIntent }), async ({ act }, { zoneId, intent }) => {
    const plan = await act.previewIntent(zoneId, intentOf(intent));
    const { change, regrouping, transfer, digest } = plan;
    return {
      changes: change ? [showSetChange(change)] : [],
      warnings: plan.warnings.map(reasonOf),
      refusals: plan.refusals.map(reasonOf),
      ...{ regrouping, transfer, digest },
      request: change && plan.isRequestable ? editsFor(change) : undefined,
    };
  }),

  sendSetChange: procedure(
    z.object({ zoneId, intent: typedIntent, digest: z.string() }),
    async ({ act }, { zoneId, intent, digest }) => {
      const { id } = await act.sendIntent(zoneId, intentOf(intent), digest);
      return { changeId: id };
    },
  ),

  setChangeStatus: procedure(z.object({ zoneId, changeId: z.string() }), async ({ act }, input) => {
    const { status, systemMessage } = await act.getRecordChange(input.zoneId, input.changeId);
    return { status, message: systemMessage };
  }),
};

function intentOf(intent: z.output<typeof typedIntent>): SetIntent {
  if (intent.kind !== "create" && intent.kind !== "update") return intent;
  const type = intent.kind === "create" ? intent.type : (parseRecordSetId(intent.setId)?.type ?? "");
  return { ...intent, values: valuesOf(type, intent.records) };
}

/** A set that the caller may not read has no values. */
function showSet(set: BrowsedSet) {
  const { id, type, ttl, owners, holder, isPending, denied } = set;
  return {
    ...{ id, type, ttl, owners, isPending },
    name: relativeName(set.name, set.zone.name),
    fqdn: set.name,
    values: describeValues(set),
    records: recordsOf(set),
    holder: holder && reasonOf(holder),
    denied: { edit: denied.edit && reasonOf(denied.edit), delete: denied.delete && reasonOf(denied.delete) },
  };
}

/** The rows of a change request that make this change. */
function editsFor({ name, type, before, after }: SetChange) {
  const inputName = (type === "PTR" && addressOf(name)?.toString()) || name;
  const values = after ? spellValues(after) : [];
  return [
    ...(before ? [{ changeType: "DeleteRecordSet", inputName, type }] : []),
    ...values.map((value) => ({ changeType: "Add", inputName, type, ttl: after?.ttl, value })),
  ];
}
