import { escapeLabel, type Label, labelsOf, splitLabels } from "../name";
import type { WireReader } from "../wire";
import { type Field, invalid, type Octets } from "./codec";

const PRINTABLE_ASCII = /^[!-~]+$/;

/** A name that canonical form puts in lower case (RFC 4034 section 6.2). */
export function domainName(what: string): Field {
  return {
    parse: (input) => nameOctets(labelsOf(input.resolveName(input.take(what)))),
    format: formatName,
    expand: (reader) => nameOctets(labelsOf(reader.name())),
  };
}

/** A name whose case is part of the data: servers compare it, and signatures cover it. */
export function casedName(what: string): Field {
  return {
    parse(input) {
      const text = input.take(what);
      const labels = labelsOf(input.resolveName(text));
      const typed = text !== "@" && PRINTABLE_ASCII.test(text) ? splitLabels(text) : [];
      return nameOctets(labels.map((label, index) => typed[index] ?? label));
    },
    format: formatName,
    expand: (reader) => nameOctets(reader.labels()),
  };
}

export function nameOctets(labels: readonly Label[]): Octets {
  const parts: Octets[] = [];
  for (const label of labels) parts.push(String.fromCharCode(label.length), label);
  parts.push("\0");
  return parts.join("");
}

function formatName(reader: WireReader): string {
  const start = reader.offset;
  const labels = reader.labels();
  if (reader.offset - start !== labels.reduce((size, label) => size + label.length + 1, 1)) {
    throw invalid("a name is compressed", "write out all its labels");
  }
  return `${labels.map(escapeLabel).join(".")}.`;
}
