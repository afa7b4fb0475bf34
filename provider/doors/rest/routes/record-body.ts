import { z } from "zod";
import { problemsOf, unlessInvalid } from "../../../base/problems";
import { type Rdata, type RecordType, sortRdata } from "../../../dns/record-set";
import { parseType } from "../../../dns/record-type";
import type { Policy } from "../../../model/policy";
import { holdsOneValue, MAX_TTL } from "../../../model/spelling";
import { type SetRequest, TRANSFER_STATUSES } from "../../../server/server";
import { fromRecordData, MAX_TEXT, type RecordData, recordDataSchema } from "../../../vinyldns/record-data";
import { invalidBody, optionalText, readBody } from "../body";

const setBody = z.object({
  id: optionalText,
  zoneId: optionalText,
  name: z
    .string()
    .min(1)
    .max(255, "Record name must not exceed 255 characters")
    .regex(/^[^ ]*$/, "Record name cannot contain spaces"),
  type: z.string().refine((text) => knownType(text), "Invalid RecordType"),
  ttl: z.int(),
  records: z.array(recordDataSchema).optional(),
  ownerGroupId: optionalText,
  recordSetGroupChange: z
    .object({
      // The Go client sends empty text for what it leaves out.
      ownershipTransferStatus: z.preprocess((status) => status || "None", z.enum(TRANSFER_STATUSES)),
      requestedOwnerGroupId: optionalText,
    })
    .optional(),
});

export function readSet(
  body: unknown,
  { minTtl = 0 }: Policy,
): SetRequest & { id?: string; zoneId?: string } {
  const { records, recordSetGroupChange: transfer, ...set } = readBody("RecordSet", setBody, body);
  const type = parseType(set.type);
  const errors: string[] = [];
  if (set.ttl > MAX_TTL) errors.push("RecordSet.ttl must be a positive signed 32 bit number");
  if (set.ttl < minTtl)
    errors.push(`RecordSet.ttl must be a positive signed 32 bit number greater than or equal to ${minTtl}`);
  // Whoever asks for a hidden set has no records to send.
  if (!records?.length && !transfer) errors.push(`Missing ${type} Records`);
  const faults: string[] = [];
  const rdata = sortRdata(
    (records ?? []).flatMap((record) => (faults.length > 0 ? [] : readRecord(type, record, faults))),
  );
  errors.push(...faults);
  if (holdsOneValue(type) && rdata.length > 1)
    errors.push(`${type} record sets cannot contain multiple records`);
  if (errors.length > 0) throw invalidBody([...new Set(errors)]);
  return { ...set, type, rdata, transfer };
}

export function knownType(text: string): RecordType | undefined {
  return unlessInvalid(() => parseType(text));
}

function readRecord(type: RecordType, record: RecordData, errors: string[]): Rdata[] {
  const fault = record.rdata === undefined ? faultIn(type, record) : undefined;
  try {
    if (!fault) return [fromRecordData(type, record)];
    errors.push(fault);
  } catch (error) {
    const version = record.address === undefined ? undefined : { A: 4, AAAA: 6 }[type];
    const causes = problemsOf(error).map(({ message }) => message);
    errors.push(...(version ? [`${type} must be a valid IPv${version} Address`] : causes));
  }
  return [];
}

/** What VinylDNS refuses in its fields although DNS could hold it. `rdata` is free of these limits. */
function faultIn(
  type: RecordType,
  { cname, nsdname, text, algorithm, digesttype, digest }: RecordData,
): string | undefined {
  const target = cname ?? nsdname;
  if (target !== undefined && !String(target).includes(".")) return `${type} data must be absolute`;
  if (String(text).length > MAX_TEXT) return `${type} record must be less than ${MAX_TEXT + 1} characters`;
  if (type !== "DS") return undefined;
  if (algorithm === 0) return "Algorithm 0 is not a supported DNSSEC algorithm";
  if (digesttype === 0) return "Digest Type 0 is not a supported DS record digest type";
  return /^[\da-f]*$/i.test(String(digest ?? "")) ? undefined : "Could not convert digest to valid hex";
}
