import { type RecordSet, setFromText, setToText, z } from "../kit";

export const rrsetSchema = z.object({
  name: z.string(),
  type: z.string(),
  ttl: z.number().default(0),
  rrdatas: z.array(z.string()).default([]),
  routingPolicy: z.unknown().optional(),
});

/** A set as the API has it. Its values are in the syntax of a zone file. */
export type Rrset = z.infer<typeof rrsetSchema>;

/** The types whose last field dig prints in several words, and the fields before it. */
const FIELDS_BEFORE_DATA = new Map(Object.entries({ DS: 3, TLSA: 3, SSHFP: 2, IPSECKEY: 4 }));

export function fromRrset({ rrdatas: values, ...rest }: Rrset): RecordSet {
  return setFromText({ ...rest, values });
}

export function toRrset(set: RecordSet): Rrset {
  const { values, ...rest } = setToText(set);
  const fields = FIELDS_BEFORE_DATA.get(set.type);
  const joined = (words: string[]) =>
    [...words.slice(0, fields), words.slice(fields).join("")].join(" ").trim();
  return { ...rest, rrdatas: values.map((value) => (fields ? joined(value.split(" ")) : value)) };
}

/** An SOA whose serial follows the live one's, which gcloud may have raised since the plan. */
export function succeeding(live: Rrset, soa: Rrset): Rrset {
  const serial = (Number(live.rrdatas[0]?.trim().split(/\s+/)[2]) + 1) % 2 ** 32;
  return { ...soa, rrdatas: soa.rrdatas.map((value) => value.split(" ").with(2, `${serial}`).join(" ")) };
}
