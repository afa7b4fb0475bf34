import { isUtf8 } from "node:buffer";
import { type Problem, problemsOf, throwIfAny, unlessInvalid } from "../../base/problems";
import { parseName } from "../../dns/name";
import { type Rdata, rdataBytes, type RecordSet } from "../../dns/record-set";
import { tokenizeValue } from "../../dns/tokenizer";
import { cite, invalid, TextInput } from "../../dns/types/codec";
import { CODECS } from "../../dns/types/registry";
import { quote, unescapeText } from "../../dns/types/strings";
import { toWire } from "../../dns/types/value-options";
import { WireReader } from "../../dns/wire";
import { holdsOneValue, isTextType, spellValues } from "../../model/spelling";
import { isSignatureData } from "../../model/validation";

/** `text` is taken as it is typed, and `long` gets a line of its own. */
interface FormField {
  readonly label: string;
  readonly example: string;
  readonly kind?: "number" | "text" | "long";
}

export interface RecordForm {
  readonly type: string;
  /** What the type is for. Only those with labelled fields have this. */
  readonly purpose?: string;
  /** One for each field of the type's codec, or one for the whole value. */
  readonly fields: readonly FormField[];
  readonly holdsOne: boolean;
}

/** One record in a form: a text for each field, or one for the whole value as a manifest spells it. */
export type TypedRecord = readonly string[];

const field = (label: string, example: string, kind?: FormField["kind"]) => ({ label, example, kind });
const number = (label: string, example: number) => field(label, String(example), "number");
const TARGET = field("Target", "host.example.com.");
const BINDING = [number("Priority", 1), field("Target", "."), field("Parameters", "alpn=h2,h3 port=8443")];
const ASSOCIATION = [
  number("Usage", 3),
  number("Selector", 1),
  number("Matching type", 1),
  field("Certificate data", "hexadecimal", "long"),
];

const FORMS: Readonly<Record<string, readonly [purpose: string, fields: readonly FormField[]]>> = {
  A: ["IPv4 address", [field("IPv4 address", "192.0.2.1")]],
  AAAA: ["IPv6 address", [field("IPv6 address", "2001:db8::1")]],
  CNAME: ["alias", [TARGET]],
  MX: ["mail server", [number("Preference", 10), field("Mail server", "mail.example.com.")]],
  TXT: ["text", [field("Text", "v=spf1 mx -all", "long")]],
  SRV: ["service", [number("Priority", 0), number("Weight", 5), number("Port", 5060), TARGET]],
  NS: ["delegation", [field("Name server", "ns1.example.com.")]],
  PTR: ["name of an address", [field("Host name", "host.example.com.")]],
  CAA: [
    "certificate authority",
    [number("Flags", 0), field("Tag", "issue"), field("Value", "ca.example.net", "text")],
  ],
  HTTPS: ["web endpoint", BINDING],
  SVCB: ["service endpoint", BINDING],
  NAPTR: [
    "rewrite rule",
    [
      number("Order", 100),
      number("Preference", 10),
      field("Flags", "U", "text"),
      field("Service", "E2U+sip", "text"),
      field("Regular expression", "!^.*$!sip:info@example.com!", "text"),
      field("Replacement", "."),
    ],
  ],
  SSHFP: [
    "SSH host key",
    [number("Algorithm", 4), number("Fingerprint type", 2), field("Fingerprint", "hexadecimal", "long")],
  ],
  DS: [
    "key of a child zone",
    [
      number("Key tag", 12345),
      number("Algorithm", 13),
      number("Digest type", 2),
      field("Digest", "hexadecimal", "long"),
    ],
  ],
  TLSA: ["TLS certificate", ASSOCIATION],
  SMIMEA: ["S/MIME certificate", ASSOCIATION],
  DNAME: ["alias of a subtree", [field("Target", "example.net.")]],
  URI: [
    "service URI",
    [number("Priority", 10), number("Weight", 1), field("URI", "https://www.example.com/", "text")],
  ],
  HINFO: ["host's hardware", [field("CPU", "x86-64", "text"), field("Operating system", "Linux", "text")]],
  SPF: ["obsolete mail policy", [field("Text", "v=spf1 mx -all", "long")]],
  SOA: [
    "start of the zone",
    [
      field("Primary server", "ns1.example.com."),
      field("Mailbox", "hostmaster.example.com."),
      number("Serial", 1),
      number("Refresh", 7200),
      number("Retry", 900),
      number("Expire", 1209600),
      number("Negative TTL", 3600),
    ],
  ],
};
const LABELLED = new Map(Object.entries(FORMS));

/** The labelled types first, and then every other that has a text form. */
export function recordForms(): RecordForm[] {
  const others = [...CODECS].filter(([type]) => !LABELLED.has(type) && !isSignatureData(type));
  return [
    ...[...LABELLED].map(([type, [purpose, fields]]) => ({ type, purpose, fields })),
    ...others.map(([type, { example }]) => ({ type, fields: [field("Data", example, "long")] })),
  ].map((form) => ({ ...form, holdsOne: holdsOneValue(form.type) }));
}

/** The values as a manifest spells them. A field's problem has a property such as `values[0].2`. */
export function valuesOf(type: string, records: readonly TypedRecord[]): string[] {
  const problems: Problem[] = [];
  const values = records.map((texts, row) => {
    if (texts.length === 1) return isTextType(type) ? texts.join("") : texts.join("").trim();
    const words = texts.map((text, column) => {
      try {
        return masterText(type, column, text);
      } catch (error) {
        problems.push(...problemsOf(error, { property: `values[${row}].${column}` }));
        return "";
      }
    });
    return words.join(" ").trimEnd();
  });
  throwIfAny(problems);
  return values;
}

/** A set's records for its form. One that the fields would not give back exactly is left as one text. */
export function recordsOf(set: RecordSet): TypedRecord[] {
  return spellValues(set).map((value, index) => {
    const texts = unlessInvalid(() => fieldTexts(set.type, set.rdata[index] as Rdata));
    return texts && unlessInvalid(() => valuesOf(set.type, [texts]))?.[0] === value ? texts : [value];
  });
}

/** Each field is read by itself, so that none spills into the next. */
function masterText(type: string, column: number, typed: string): string {
  const [form, codec] = [LABELLED.get(type)?.[1][column], CODECS.get(type)?.fields[column]];
  if (!form || !codec) throw invalid(`${type} has no such field`);
  const text = form.kind === "text" ? quote(Buffer.from(typed).toString("latin1")) : typed.trim();
  const input = new TextInput(tokenizeValue(text), parseName);
  codec.parse(input);
  if (input.peek()) throw invalid(`${cite(text)} is more than one word`);
  return text;
}

function fieldTexts(type: string, rdata: Rdata): string[] | undefined {
  const form = LABELLED.get(type)?.[1] ?? [];
  if (form.length < 2) return undefined;
  const reader = new WireReader(rdataBytes(toWire(rdata)));
  return CODECS.get(type)?.fields.map((codec, column) => {
    const text = codec.format(reader);
    if (form[column]?.kind !== "text") return text;
    const bytes = Buffer.from(unescapeText(text.slice(1, -1)), "latin1");
    if (isUtf8(bytes) && !/\p{C}/u.test(bytes.toString())) return bytes.toString();
    throw invalid("a field cannot show these bytes");
  });
}
