import { groupBy } from "../../base/group-by";
import type { Problem } from "../../base/problems";
import { isWithin, labelsOf, type Name, parentOf, ROOT } from "../../dns/name";
import { formatRdata } from "../../dns/rdata";
import type { RecordSet, SetRef } from "../../dns/record-set";
import { type Address, isReverse, parseAddress, reverseName } from "../../dns/reverse";
import { isAlias } from "../../dns/types/alias";
import { hasOption } from "../../dns/types/value-options";
import type { DeclaredSet } from "../../model/declarations";
import { discover } from "../../model/edit";
import type { ZoneRef } from "../../model/governance";
import { describeSet } from "../../model/validation";

export const PTR_FALSE = "set ptr: false";

const WAYS_OUT: Partial<Record<string, string>> = {
  // To remove such a CNAME would cut the address off from its classless zone.
  CnameIsNotUniqueError: "declare the classless zone that the CNAME leads to",
  DeclaredAndIgnored: "narrow the reverse zone's ignore rule",
  OwnedByAnother: "have that owner give the PTR up",
};

/** Where the PTR of an address stands. */
export interface PtrSite extends SetRef {
  readonly zone: ZoneRef;
}

/** Why a set can have no PTR, if it cannot. `optOut` is how its door asks for none. */
export function withoutPtr(set: RecordSet, optOut: string): Problem | undefined {
  const { name, type, rdata } = set;
  const refusal = (message: string) => ({ code: "InvalidPtr", message, fix: optOut });
  if (type !== "A" && type !== "AAAA") return refusal(`only A and AAAA sets get a PTR, and this is ${type}`);
  if (labelsOf(name)[0] === "*") return refusal("a PTR cannot point at a wildcard");
  if (hasOption(set, "proxied")) return refusal("a PTR would give away the address that the proxy hides");
  if (hasOption(set, "route")) return refusal("a set with routing gets no PTRs");
  return rdata.some((value) => isAlias(type, value))
    ? refusal("an alias has no address for a PTR")
    : undefined;
}

export function addressesOf({ type, rdata }: RecordSet): Address[] {
  return rdata.flatMap((value) => parseAddress(formatRdata(type, value)) ?? []);
}

/** Finds the reverse zone that holds an address. */
export class ReverseZones {
  readonly #zones: readonly ZoneRef[];
  /** By the parent of a reverse name, so that an address is not compared with every zone. */
  readonly #candidates = new Map<Name, ZoneRef[]>();

  constructor(
    zones: readonly ZoneRef[],
    private readonly optOut: string,
  ) {
    this.#zones = zones.filter(({ name }) => isReverse(name));
  }

  /** Of several views, the one on the backend of the address's own zone is meant. */
  siteOf(address: Address, { backend }: ZoneRef): PtrSite | Problem {
    const wanted = reverseName(address);
    const views = [...groupBy(this.#near(wanted), ({ name }) => name).values()].flatMap((all) =>
      all.some((view) => view.backend === backend) ? all.filter((view) => view.backend === backend) : all,
    );
    const found = discover(wanted, "PTR", views);
    if (!("code" in found)) return { ...found, type: "PTR" };
    const [message, fix] = found.target
      ? [`${found.target} has several views, and none is on the backend "${backend}"`, "declare one there"]
      : [`no reverse zone holds ${address.toString()}`, "declare its reverse zone"];
    return { code: "NoReverseZone", message, fix: `${fix}, or ${this.optOut}` };
  }

  #near(name: Name): ZoneRef[] {
    const parent = parentOf(name) ?? ROOT;
    const zones =
      this.#candidates.get(parent) ??
      this.#zones.filter((zone) => isWithin(parent, zone.name) || parentOf(zone.name) === parent);
    this.#candidates.set(parent, zones);
    return zones;
  }
}

/** An objection to a PTR that the user never typed, with the ways out that such a PTR has. */
export function aboutAutomaticPtr(problem: Problem, { ptrOf }: DeclaredSet): Problem {
  const wayOut = ptrOf && WAYS_OUT[problem.code];
  return wayOut ? { ...problem, fix: `${wayOut}, or ${PTR_FALSE} on ${describeSet(ptrOf.set)}` } : problem;
}

/** `byHand` says that the first name is in a PTR set that the user declares. */
export function twoNames(address: string, first: string, second: string, byHand: boolean): Problem {
  return {
    code: "TwoNamesForAddress",
    message: `the PTR of ${address} would name both ${first} and ${second}`,
    fix: byHand
      ? `remove the PTR set that is declared for it, or ${PTR_FALSE} on the address's set`
      : `${PTR_FALSE} on one of the two, or give each its own address`,
  };
}
