import { z } from "zod";
import { describeProblem, problemsOf } from "../../../base/problems";
import { parseAddress } from "../../../dns/reverse";
import type { Policy } from "../../../model/policy";
import { MAX_TTL } from "../../../model/spelling";
import type { ChangeError, ChangeInput, RequestInput } from "../../../server/server";
import { nameErrors, recordErrors } from "../../../vinyldns/batch-syntax";
import {
  BATCH_TYPES,
  fromRecordData,
  MAX_NAME,
  MAX_TEXT,
  RECORD_FIELDS,
  type RecordData,
  recordDataSchema,
} from "../../../vinyldns/record-data";
import { invalidTtl } from "../batch-errors";
import { invalidBody, optionalText, readBody } from "../body";
import { knownType } from "./record-body";

export const MAX_COMMENT = 1024;
const isoTime = z.iso.datetime({ offset: true, local: true });

const changeKind = z.looseObject({
  changeType: z.enum(["Add", "DeleteRecordSet"], {
    error: ({ input }) => (input === undefined ? undefined : "Invalid ChangeInputType"),
  }),
});

const changeBody = z.object({
  ...changeKind.shape,
  inputName: z.string(),
  // UNKNOWN is the API's name for any type that VinylDNS lacks.
  type: z.string().refine((text) => text === "UNKNOWN" || knownType(text), "Invalid RecordType"),
  ttl: z.int().optional(),
  record: recordDataSchema.optional(),
});

const batchBody = z.object({
  // They go to the history, and PostgreSQL's text cannot hold a NUL.
  comments: z
    .string()
    .refine((text) => !text.includes("\0"))
    .optional(),
  changes: z.array(changeKind.pipe(changeBody)),
  ownerGroupId: optionalText,
  scheduledTime: optionalText
    .refine((text) => !text || readTime(text))
    .transform((text) => text && readTime(text)),
});

const reviewBody = z.object({
  reviewComment: z
    .string()
    .max(MAX_COMMENT, `Comment length must not exceed ${MAX_COMMENT} characters.`)
    .optional(),
});

export function readBatch(body: unknown, { minTtl = 0 }: Policy): RequestInput {
  const batch = readBody("BatchChangeInput", batchBody, body);
  const errors: string[] = [];
  const changes = batch.changes.map((change) => readChange(change, errors));
  if (errors.length > 0) throw invalidBody([...new Set(errors)]);
  return { ...batch, changes: changes.map((change) => parsed(change, minTtl)) };
}

export function readReviewComment(body: unknown): string | undefined {
  return readBody("Review", reviewBody, body).reviewComment;
}

/** ISO 8601, or with a space for its T; in UTC unless it says otherwise. */
export function readTime(text: string): string | undefined {
  const iso = text.replace(" ", "T");
  if (!isoTime.safeParse(iso).success) return undefined;
  return new Date(/(?:Z|[+-]\d\d:\d\d)$/.test(iso) ? iso : `${iso}Z`).toISOString();
}

function readChange(
  { changeType, inputName, ttl, record, ...rest }: ChangeInput,
  errors: string[],
): ChangeInput {
  const type = knownType(rest.type) ?? rest.type;
  const adds = changeType === "Add";
  const change = {
    changeType,
    inputName: type === "PTR" ? inputName : withDot(inputName),
    type,
    ttl: adds ? ttl : undefined,
  };
  const fields = Object.entries(RECORD_FIELDS[type] ?? {});
  if (!BATCH_TYPES.includes(type)) {
    errors.push(
      `Unsupported type ${type}, valid types include: ${BATCH_TYPES.slice(0, -1).join(", ")} and ${BATCH_TYPES.at(-1)}`,
    );
    return change;
  }
  if (!record) {
    if (adds)
      errors.push(
        `Missing ${fields.map(([field]) => `BatchChangeInput.changes.record.${field}`).join(" and ")}`,
      );
    return change;
  }
  const data: RecordData = {};
  for (const [field, kind] of fields) {
    const value = record[field];
    const fault =
      value === undefined ? `Missing ${type}.${field}` : faultIn(type, field, kind, String(value));
    if (fault) errors.push(fault);
    data[field] =
      kind === "number" ? Number(value) : kind === "name" ? withDot(String(value).trim()) : String(value);
  }
  return { ...change, record: data };
}

function parsed(input: ChangeInput, minTtl: number): RequestInput["changes"][number] {
  const { type, record, ttl } = input;
  const errors: ChangeError[] = record ? recordErrors(input) : [];
  let value;
  try {
    value = record && errors.length === 0 ? fromRecordData(type, record) : undefined;
  } catch (error) {
    errors.push({
      errorType: "InvalidBatchRequest",
      message: problemsOf(error).map(describeProblem).join("; "),
    });
  }
  if (ttl !== undefined && ttl > MAX_TTL) errors.unshift(invalidTtl(ttl, minTtl));
  return { input: { ...input, parsed: { value } }, syntaxErrors: [...errors, ...nameErrors(input)] };
}

/** The faults that refuse the whole request. The others are told by change. */
function faultIn(type: string, field: string, kind: string, text: string): string | undefined {
  if (kind === "number")
    return /^\d+$/.test(text) && Number(text) < 2 ** 16
      ? undefined
      : `${type}.${field} must be a 16 bit integer`;
  if (field === "address") {
    const version = type === "A" ? 4 : 6;
    return parseAddress(text)?.kind() === `ipv${version}`
      ? undefined
      : `${type} must be a valid IPv${version} Address`;
  }
  if (type === "TXT" && text.length > MAX_TEXT)
    return `TXT record must be less than ${MAX_TEXT + 1} characters`;
  if (kind === "name" && text.length > MAX_NAME)
    return type === "CNAME"
      ? `CNAME domain name must not exceed ${MAX_NAME} characters`
      : `${type} must be less than ${MAX_NAME} characters`;
  return (type === "CNAME" || type === "NS") && !text.includes(".")
    ? `${type} data must be absolute`
    : undefined;
}

function withDot(name: string): string {
  return name.endsWith(".") ? name : `${name}.`;
}
