import { z } from "zod";
import { type Name, parseName, relativeName } from "../dns/name";
import { type RecordSet, sortRdata } from "../dns/record-set";
import { ACCESS_LEVELS, aclRuleSchema } from "../model/governance";
import { reservationSchema } from "../model/reservation";
import { type fromRecordData, recordDataSchema } from "./record-data";

export const MOST_RULES = 1000;

const text = z.string();
const level = z.enum(ACCESS_LEVELS);
export const wireIds = z.array(z.object({ id: text }).transform(({ id }) => id));

export const wireUser = z.object({ id: text, userName: text, groupId: z.array(text).default([]) });

export const wireGroup = z.object({
  id: text,
  name: text,
  email: text,
  description: text.optional(),
  members: wireIds.default([]),
  admins: wireIds.default([]),
});

export const wireRule = z.object({
  accessLevel: level,
  userId: text.optional(),
  groupId: text.optional(),
  /** Stands in for both ids, so that leaving them out by mistake grants nothing. */
  everyone: z.boolean().optional(),
  recordMask: text.optional(),
  recordTypes: z.array(text).default([]),
  description: text.optional(),
  /** dnsform's server sets this on the rules of its own store's manifests and stacks. */
  declared: z.boolean().optional(),
});

/** An update replaces every field, so those that we do not know are kept. */
export const wireZone = z.looseObject({
  id: text,
  name: text,
  email: text,
  status: text,
  adminGroupId: text,
  shared: z.boolean().default(false),
  accessLevel: level.optional(),
  acl: z.object({ rules: z.array(wireRule) }).default({ rules: [] }),
  /** Only dnsform's server has this. */
  reservations: z.array(reservationSchema).optional(),
});

const connection = z.object({
  name: text,
  keyName: text,
  key: text,
  primaryServer: text,
  algorithm: text.toUpperCase().default("HMAC-MD5"),
});

export const ruleBody = wireRule.refine(
  ({ userId, groupId }) => userId === undefined || groupId === undefined,
  "Cannot specify both a userId and a groupId",
);

/** A zone as a request gives it. */
export const zoneBody = z.object({
  id: text.optional(),
  name: text,
  email: text,
  adminGroupId: text,
  shared: z.boolean().default(false),
  acl: z.object({ rules: z.array(ruleBody).max(MOST_RULES).default([]) }).default({ rules: [] }),
  connection: connection.optional(),
  transferConnection: connection.optional(),
  backendId: text.optional(),
  recurrenceSchedule: text.optional(),
});

export const wireSet = z.object({
  id: text,
  name: text,
  type: text,
  ttl: z.number().default(0),
  records: z.array(recordDataSchema).default([]),
  ownerGroupId: text.optional(),
  accessLevel: level.optional(),
});

/** Only dnsform's server has this. The rule names its user or group as a manifest would. */
export const wireAccess = z.object({
  accessLevel: level,
  reason: text,
  rule: aclRuleSchema.extend({ recordTypes: z.array(text) }).optional(),
});

/** A change to a zone or to a set. */
export const wireChange = z.object({ id: text, status: text, systemMessage: text.optional() });

export type WireGroup = z.output<typeof wireGroup>;
export type WireRule = z.output<typeof wireRule>;
export type WireZone = z.output<typeof wireZone>;
export type ZoneInput = Omit<z.output<typeof zoneBody>, "id">;
export type ZoneConnection = z.output<typeof connection>;
export type WireSet = z.output<typeof wireSet>;

export function wholeSeconds(iso: string): string {
  return iso.replace(/\.\d+Z$/, "Z");
}

/** The API names the apex by the zone. */
export function wireName(name: Name, zone: Name): string {
  return name === zone ? zone : relativeName(name, zone);
}

/** A set whose data the server withholds has no `rdata`. */
export function fromWireSet(
  { name, type, ttl, records }: WireSet,
  zone: Name,
  fromData: typeof fromRecordData,
): RecordSet {
  const isApex = name === "@" || parseName(name) === zone;
  const rdata = sortRdata(records.map((data) => fromData(type, data)));
  return { name: isApex ? zone : parseName(name, zone), type, ttl, rdata };
}
