import type { RecordType } from "../dns/record-set";

/** The bytes that agree with `value` in the bits of `mask`. */
export interface BytePattern {
  readonly value: number;
  readonly mask: number;
}

/** A test of sets that a store can run without decoding them. All that is given must hold. */
export interface SetFilter {
  readonly zoneIds?: readonly string[];
  /** The name is some zone's. */
  readonly atApex?: true;
  /** For the absolute name, in lower case. `*` stands for any text. */
  readonly glob?: string;
  readonly types?: readonly RecordType[];
  /** Null stands for no group. */
  readonly ownerGroups?: readonly (string | null)[];
  /** Each of these three lets some other sets pass too, so whoever asks must look at the records. */
  readonly dataStart?: readonly BytePattern[];
  readonly dataPart?: readonly BytePattern[];
  readonly dataLongerThan?: number;
}
