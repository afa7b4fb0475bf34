import { escapeUri } from "@smithy/core/protocols";
import type { Rdata, RecordType } from "../../dns/record-set";
import { fromEscapedData, toEscapedData } from "../escaped-data";
import { renderSegment } from "../path-segment";
import { fromRecordData, type RecordData, toRecordData } from "../record-data";

/** Where the two servers of one API differ. */
export interface Dialect {
  readonly toData: (type: RecordType, rdata: Rdata) => RecordData;
  readonly fromData: (type: RecordType, data: RecordData) => Rdata;
  /** A path's segment, as the server has it when it checks a signature. */
  readonly segment: (text: string) => string;
  /** A `recordNameFilter` that finds this name and few others, if there is one. */
  readonly nameFilter: (name: string) => string | undefined;
  /** Its pages of record sets may leave some out. */
  readonly skipsSets: boolean;
  /** It may show a batch's outcome before it lists the batch's sets. */
  readonly storesLate: boolean;
}

export const DNSFORM: Dialect = {
  toData: toRecordData,
  fromData: fromRecordData,
  // Its first release takes no other spelling.
  segment: escapeUri,
  nameFilter: (name) => (name.includes("\\") ? undefined : name),
  skipsSets: false,
  storesLate: false,
};

export const VINYLDNS: Dialect = {
  toData: toEscapedData,
  fromData: fromEscapedData,
  segment: renderSegment,
  // SQL's LIKE reads it. With `_` alone it finds names of one length, of which no page skips any.
  nameFilter: (name) => name.replace(/[*%\\]/g, "_"),
  skipsSets: true,
  storesLate: true,
};
