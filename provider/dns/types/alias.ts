import { type Name, parseName } from "../name";
import type { Rdata, RecordSet, RecordType } from "../record-set";
import type { Token } from "../tokenizer";
import { invalid } from "./codec";

/** A Route 53 alias: a set that answers with its target's records. It has no wire form. */
export interface Alias {
  readonly target: Name;
  readonly zoneId: string;
  readonly evaluateHealth: boolean;
}

export const ALIAS_TYPES: readonly RecordType[] = ["A", "AAAA", "CNAME", "HTTPS"];

/** An alias has no TTL of its own. Each is given this one, so that none differs by it. */
export const ALIAS_TTL = 60;

/** No valid data of those types start so: it is too long for an address, and is no name. */
export const ALIAS_MARK = "\xff\xff\xffdnsform-alias-of:";
const HEALTH = "evaluate-health";

export function aliasRdata({ target, zoneId, evaluateHealth }: Alias): Rdata {
  return `${ALIAS_MARK}${target} ${zoneId}${evaluateHealth ? ` ${HEALTH}` : ""}` as Rdata;
}

export function aliasOf({ type, rdata: [rdata] }: RecordSet): Alias | undefined {
  if (rdata === undefined || !isAlias(type, rdata)) return undefined;
  const [target = "", zoneId = "", health] = rdata.slice(ALIAS_MARK.length).split(" ");
  return { target: parseName(target), zoneId, evaluateHealth: health === HEALTH };
}

export function isAlias(type: RecordType, rdata: Rdata): boolean {
  return (
    rdata.startsWith(ALIAS_MARK) &&
    ALIAS_TYPES.includes(type) &&
    /^[ -~]+$/.test(rdata.slice(ALIAS_MARK.length))
  );
}

export function formatAlias(rdata: Rdata): string {
  return `alias ${rdata.slice(ALIAS_MARK.length)}`;
}

/** Reads `alias TARGET ZONEID [evaluate-health]`, and passes over any other value. */
export function parseAlias(
  type: RecordType,
  tokens: readonly Token[],
  resolveName: (text: string) => Name,
): Rdata | undefined {
  if (tokens.length < 2 || tokens[0]?.text.toLowerCase() !== "alias" || !ALIAS_TYPES.includes(type))
    return undefined;
  const [, target = "", zoneId = "", health, extra] = tokens.map(({ text }) => text);
  if (!/^[A-Z0-9]{1,32}$/.test(zoneId) || (health ?? HEALTH) !== HEALTH || extra !== undefined) {
    throw invalid(
      `an alias takes a target, the ID of the target's hosted zone, and optionally ${HEALTH}`,
      "write it like alias d111.cloudfront.net. Z2FDTNDATAQYW2",
    );
  }
  return aliasRdata({ target: resolveName(target), zoneId, evaluateHealth: health === HEALTH });
}
