import { formatRdata } from "../dns/rdata";
import { type Rdata, rdataBytes, type RecordType } from "../dns/record-set";
import { sizedRdata } from "../dns/types/codec";
import { counted, MAX_STRING_BYTES, quote, unescapeText } from "../dns/types/strings";
import { splitStrings, txtFromBytes } from "../dns/types/txt";
import { isTextType } from "../model/spelling";
import { fromRecordData, type RecordData, toRecordData } from "./record-data";

const NAPTR_STRINGS = ["flags", "service", "regexp"];
const PIECE = /.{1,255}/gs;
const WHOLE_ESCAPES = /^(?:[^\\]|\\\D|\\\d{3})*$/;

/**
 * A record for VinylDNS's own server, which takes its strings as master-file text.
 * Like `toRecordData`, it adds `rdata` where the fields would put other bytes in DNS.
 */
export function toEscapedData(type: RecordType, rdata: Rdata): RecordData {
  const escaped = (data: string) => splitStrings(data).map((octets) => quote(octets).slice(1, -1));
  if (isTextType(type)) {
    const text = escaped(rdata).join("");
    return inPieces(text) === rdata ? { text } : { text, rdata: formatRdata(type, rdata) };
  }
  const data = toRecordData(type, rdata);
  if (type !== "NAPTR") return data;
  const [flags = "", service = "", regexp = ""] = escaped(rdata.slice(4));
  delete data.rdata;
  return { ...data, flags, service, regexp };
}

export function fromEscapedData(type: RecordType, data: RecordData): Rdata {
  if (isTextType(type) && typeof data.text === "string")
    return inPieces(data.text) ?? txtFromBytes(rdataBytes(unescaped(data.text) as Rdata));
  if (type !== "NAPTR") return fromRecordData(type, data);
  const strings = NAPTR_STRINGS.map((key) => quote(unescaped(String(data[key] ?? ""))));
  return fromRecordData(type, {
    rdata: [data.order, data.preference, ...strings, data.replacement].join(" "),
  });
}

/** The server cuts text every 255 characters, and only then resolves escapes. Nothing if a cut would spoil one. */
function inPieces(text: string): Rdata | undefined {
  const pieces = text.match(PIECE);
  if (!pieces?.every((piece) => WHOLE_ESCAPES.test(piece))) return undefined;
  const strings = pieces.map(unescapeText);
  if (strings.some((octets) => octets.length > MAX_STRING_BYTES)) return undefined;
  return sizedRdata(strings.map((octets) => counted(octets, "string")).join(""));
}

/** dnsjava drops a backslash that nothing follows. */
function unescaped(text: string): string {
  return unescapeText(text.replace(/\\.?/gs, (escape) => (escape === "\\" ? "" : escape)));
}
