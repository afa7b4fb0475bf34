import type { ResourceRecordSet, RRType } from "@aws-sdk/client-route-53";
import {
  ALIAS_TTL,
  aliasOf,
  aliasRdata,
  formatRdata,
  joinDataWords,
  labelsOf,
  type Name,
  parseName,
  type Rdata,
  type RecordSet,
  routedSet,
  routesOf,
  setFromText,
} from "../kit";
import { readRoute, writeRoute } from "./routes";

// Route 53 spells names and values as master files do, but its escapes are octal and every name is absolute.

const KEY_NAMES = new Map(Object.entries({ key7: "dohpath", key8: "ohttp" }));
/** The priority with the target, and quoted values, match only to be passed over. */
const NUMBERED_KEY = /^\S+ \S+|"(?:[^"\\]|\\.)*"|(?<=[ ,]|mandatory=)(key\d+)/g;

export function readName(text = ""): Name {
  return parseName(toDecimalEscapes(text));
}

export function writeName(name: Name): string {
  const labels = labelsOf(name).map((label, index) =>
    label === "*" && index === 0 ? label : label.replace(/[^a-z0-9_-]/g, (char) => octal(char.charCodeAt(0))),
  );
  return `${labels.join(".")}.`;
}

/** Of one entry, so a route gives a set of that route alone. Throws a `BackendError` for a value that it cannot read. */
export function readSet(listed: ResourceRecordSet): RecordSet {
  const set = readData(listed);
  const id = listed.SetIdentifier;
  return id ? routedSet(set, [{ route: readRoute(id, listed), rdata: set.rdata }]) : set;
}

export function writeSet(entry: RecordSet): ResourceRecordSet {
  const [only] = routesOf(entry);
  return only
    ? { ...writeData({ ...entry, rdata: only.rdata }), ...writeRoute(only.route) }
    : writeData(entry);
}

function readData({
  Name,
  Type = "A",
  TTL = 0,
  ResourceRecords = [],
  AliasTarget,
}: ResourceRecordSet): RecordSet {
  const ref = { name: readName(Name), type: Type };
  if (AliasTarget) {
    const { DNSName, HostedZoneId: zoneId = "", EvaluateTargetHealth: evaluateHealth = false } = AliasTarget;
    return {
      ...ref,
      ttl: ALIAS_TTL,
      rdata: [aliasRdata({ target: readName(DNSName), zoneId, evaluateHealth })],
    };
  }
  const values = ResourceRecords.map(({ Value = "" }) => toDecimalEscapes(Value));
  return setFromText({ ...ref, ttl: TTL, values });
}

function writeData(set: RecordSet): ResourceRecordSet {
  const ref = { Name: writeName(set.name), Type: set.type as RRType };
  const alias = aliasOf(set);
  if (!alias) {
    return {
      ...ref,
      TTL: set.ttl,
      ResourceRecords: set.rdata.map((rdata) => ({ Value: writeValue(set.type, rdata) })),
    };
  }
  const { target, zoneId, evaluateHealth } = alias;
  return {
    ...ref,
    AliasTarget: { DNSName: writeName(target), HostedZoneId: zoneId, EvaluateTargetHealth: evaluateHealth },
  };
}

export function writeValue(type: string, rdata: Rdata): string {
  let quoted = false;
  return fieldsOf(type, rdata).replace(/\\(\d{3})|\\(.)|"/g, (whole, decimal?: string, char?: string) => {
    if (decimal) return octal(Number(decimal));
    if (char) return quoted ? whole : octal(char.charCodeAt(0));
    quoted = !quoted;
    return whole;
  });
}

/** A service key that Route 53 has no name for. It takes none by number. */
export function unnamedKeyIn(type: string, rdata: Rdata): string | undefined {
  if (!isServiceBinding(type)) return undefined;
  return [...fieldsOf(type, rdata).matchAll(NUMBERED_KEY)].find(([, key]) => key)?.[1];
}

export function isServiceBinding(type: string): boolean {
  return type === "SVCB" || type === "HTTPS";
}

/** As dig prints them, but with hexadecimal data in one word and service keys by name. */
function fieldsOf(type: string, rdata: Rdata): string {
  const text = formatRdata(type, rdata);
  if (isServiceBinding(type)) return text.replace(NUMBERED_KEY, (match) => KEY_NAMES.get(match) ?? match);
  return joinDataWords(type, text);
}

function toDecimalEscapes(text: string): string {
  return text.replace(/\\([0-3][0-7]{2})|\\(\d)|\\./gs, (whole, code?: string, digit?: string) =>
    code ? `\\${String(parseInt(code, 8)).padStart(3, "0")}` : (digit ?? whole),
  );
}

function octal(byte: number): string {
  return `\\${byte.toString(8).padStart(3, "0")}`;
}
