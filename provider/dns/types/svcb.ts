import { WireReader } from "../wire";
import { type Codec, type Field, invalid, type Octets, type TextInput } from "./codec";
import { casedName } from "./names";
import { integerOctets, u16 } from "./numbers";
import { unescapeText } from "./strings";
import { formatParam, KEY, keyName, keyNumber, parseParamValue } from "./svcb-params";

type Params = ReadonlyMap<number, Buffer>;

const parameters: Field = {
  parse(input) {
    const values = new Map<number, Octets>();
    while (input.peek()) {
      const [name, text] = takePair(input);
      const key = keyNumber(name);
      if (values.has(key))
        throw invalid(`the key ${name} is given twice`, "keep one, with a list if it takes one");
      values.set(key, parseParamValue(name, unescapeText(text)));
    }
    const sorted = [...values].sort(([a], [b]) => a - b);
    return sorted
      .map(([key, value]) => integerOctets(key, 2) + integerOctets(value.length, 2) + value)
      .join("");
  },
  format: (reader) => formatParams(readParams(reader)),
};

/** Also HTTPS (RFC 9460). */
export const SVCB: Codec = {
  example: "1 . alpn=h2,h3 port=8443",
  fields: [u16("priority"), casedName("target"), parameters],
  check(data) {
    // Formatting is what checks each value.
    formatParams(paramsOf(data));
  },
  checkSense(data) {
    if (!data.startsWith("\0\0") || paramsOf(data).size === 0) return;
    throw invalid(
      "priority 0 makes an alias, whose parameters are ignored",
      "remove them, or use priority 1",
    );
  },
};

/** The tokenizer ends a word at a quote, so `key="value"` comes as two tokens that touch. */
function takePair(input: TextInput): [name: string, value: string] {
  const start = input.peek();
  const text = input.take("parameter");
  const equals = text.indexOf("=");
  if (equals < 0) return [text, ""];
  const next = input.peek();
  const touches =
    start && next?.quoted && next.line === start.line && next.column === start.column + equals + 1;
  return [text.slice(0, equals), touches ? input.take("value") : text.slice(equals + 1)];
}

function paramsOf(data: Octets): Params {
  const reader = new WireReader(Buffer.from(data, "latin1"), 2);
  reader.labels();
  return readParams(reader);
}

function readParams(reader: WireReader): Params {
  const params = new Map<number, Buffer>();
  for (let last = -1; reader.remaining > 0;) {
    const key = reader.u16();
    if (key <= last) throw invalid("the keys are not in rising order");
    params.set(key, reader.bytes(reader.u16()));
    last = key;
  }
  return params;
}

function formatParams(params: Params): string {
  const texts = Array.from(params, ([key, value]) => formatParam(key, new WireReader(value)));
  if (params.has(KEY.noDefaultAlpn) && !params.has(KEY.alpn)) {
    throw invalid("no-default-alpn leaves no protocol without alpn", "add one, as in alpn=h2");
  }
  const mandatory = new WireReader(params.get(KEY.mandatory) ?? Buffer.alloc(0));
  while (mandatory.remaining > 0) {
    const key = mandatory.u16();
    if (params.has(key)) continue;
    throw invalid(
      `mandatory lists ${keyName(key)}, which is not given`,
      "add the key, or take it off the list",
    );
  }
  return texts.join(" ");
}
