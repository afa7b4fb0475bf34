import { joinDataWords, type RecordSet, setFromText, setToText, z } from "../kit";

export const rrsetSchema = z.object({
  name: z.string(),
  type: z.string(),
  ttl: z.number().default(0),
  rrdatas: z.array(z.string()).default([]),
  routingPolicy: z.unknown().optional(),
});

/** A set as the API has it. Its values are in the syntax of a zone file. */
export type Rrset = z.infer<typeof rrsetSchema>;

export function fromRrset({ rrdatas: values, ...rest }: Rrset): RecordSet {
  return setFromText({ ...rest, values });
}

export function toRrset(set: RecordSet): Rrset {
  const { values, ...rest } = setToText(set);
  return { ...rest, rrdatas: values.map((value) => joinDataWords(set.type, value)) };
}

/** An SOA whose serial follows the live one's, which gcloud may have raised since the plan. */
export function succeeding(live: Rrset, soa: Rrset): Rrset {
  const serial = (Number(live.rrdatas[0]?.trim().split(/\s+/)[2]) + 1) % 2 ** 32;
  return { ...soa, rrdatas: soa.rrdatas.map((value) => value.split(" ").with(2, `${serial}`).join(" ")) };
}
