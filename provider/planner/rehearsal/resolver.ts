import { isWithin, type Name, namesUpFrom, ROOT } from "../../dns/name";
import { targetsOf } from "../../dns/rdata";
import type { RecordSet, RecordType } from "../../dns/record-set";
import type { SetChange } from "../../model/change";
import { isAddressType, isApexCname } from "../../model/validation";
import type { Witness, ZoneState } from "./zone-state";

/** How useful an answer is. The two in the middle are sets, or delegations, whose hosts lack addresses. */
const GRADE = { none: 0, noHost: 1, someHosts: 2, full: 3 } as const;
const MOST_ALIASES = 16;

/** A grade for each type. */
export interface Answer {
  readonly grades: ReadonlyMap<RecordType, number>;
  readonly otherTypes: number;
}

/** Where a question is asked from. */
export interface Vantage {
  /** Picks among the views of a zone. */
  readonly backend?: string;
  /** From a server that holds a child zone or forwards to it, and so needs no delegation. */
  readonly holdsChild?: boolean;
  /** Where a delegation gets other servers, the side that leads to the run's child zone. Both, if left out. */
  readonly childIsAt?: "before" | "after";
}

/** The sets at the end of a name's aliases. Without a `state`, that lies outside the run. */
interface Found {
  readonly name: Name;
  readonly state?: ZoneState;
  readonly sets: readonly RecordSet[];
  readonly loops?: true;
}

/** A CNAME at an apex leads on only for addresses. */
type Wanted = "addresses" | "all types";

type Cuts = { readonly servers: RecordSet; readonly parent: ZoneState }[];

/** The names that must answer for this set to be of use. A PTR is whole without its target. */
export function needsOf(set: RecordSet | null): Name[] {
  return set && set.type !== "PTR" ? targetsOf(set) : [];
}

/** Whether an NS set keeps none of its servers, so that it may lead to another copy of the zone. */
export function replacesServers({ type, before, after }: SetChange): boolean {
  const kept = needsOf(before).filter((host) => needsOf(after).includes(host));
  return type === "NS" && !!before && !!after && kept.length === 0;
}

export function gradeOf({ grades, otherTypes }: Answer, type: RecordType | undefined): number {
  return (type === undefined ? undefined : grades.get(type)) ?? otherTypes;
}

/** Resolves names among the zones of a run, as they stand. What it cannot see is taken to answer. */
export class Resolver {
  /** A routed CNAME has several targets: which of them is being followed, and the most that any has had. */
  #route = 0;
  #routes = 1;

  constructor(
    private readonly viewsOf: (name: Name) => readonly ZoneState[],
    private readonly vantage: Vantage,
    private readonly witness: Witness,
  ) {}

  /** The worst that any route gives. */
  answer(name: Name): Answer {
    [this.#route, this.#routes] = [0, 1];
    let worst = this.#answerByRoute(name);
    while (++this.#route < this.#routes) worst = worseOf(worst, this.#answerByRoute(name));
    return worst;
  }

  #answerByRoute(name: Name): Answer {
    const cuts: Cuts = [];
    const found = this.#find(name, cuts, "all types");
    const best = Math.min(
      GRADE.full,
      ...cuts.map(({ servers, parent }) =>
        gradeOfHosts(servers, (host) =>
          hasAddress(isWithin(host, servers.name) ? this.#at(host, parent) : this.#find(host)),
        ),
      ),
    );
    const grades = new Map<RecordType, number>(
      found.state?.changesTo(found.name).map(({ type }) => [type, GRADE.none]),
    );
    for (const set of found.sets) {
      const own = set.type === "DNAME" ? best : gradeOfHosts(set, (host) => hasAddress(this.#find(host)));
      grades.set(set.type, Math.min(best, own));
      // Only an apex's CNAME is not followed. It gives the name addresses, if its target has any.
      if (set.type === "CNAME")
        for (const type of ["A", "AAAA"]) grades.set(type, own === GRADE.full ? best : GRADE.none);
    }
    return { grades, otherTypes: isKnown(found) ? GRADE.none : best };
  }

  #find(start: Name, cuts: Cuts = [], wanted: Wanted = "addresses"): Found {
    let found: Found | Name = start;
    for (let count = 0; typeof found === "string"; count++) {
      if (count === MOST_ALIASES) return { name: found, sets: [], loops: true };
      found = this.#step(found, cuts, wanted);
    }
    return found;
  }

  /** Walks down to the name, and gives its sets or the name that it is an alias of. */
  #step(name: Name, cuts: Cuts, wanted: Wanted): Found | Name {
    let state: ZoneState | undefined;
    for (const step of pathTo(name)) {
      const views = this.viewsOf(step);
      const child = views.find(({ zone }) => zone.backend === this.vantage.backend) ?? views[0];
      const isDirect = child && (this.vantage.holdsChild || !state?.knows(step, "NS"));
      const servers = isDirect ? undefined : state?.set(step, "NS", this.witness);
      if (state && servers) cuts.push({ servers, parent: state });
      const { childIsAt } = this.vantage;
      const moved = childIsAt && servers && state?.changesTo(step).find(replacesServers);
      if (servers || isDirect) state = moved && moved[childIsAt] !== servers ? undefined : child;
      const [target] = step === name ? [] : needsOf(state?.set(step, "DNAME", this.witness) ?? null);
      if (target) return (name.slice(0, -step.length) + (target === ROOT ? "" : target)) as Name;
    }
    const found = state ? this.#at(this.#sourceOf(name, state), state) : { name, sets: [] };
    if (wanted !== "addresses" && name === state?.zone.name) return found;
    const targets = needsOf(found.sets.find(({ type }) => type === "CNAME") ?? null);
    this.#routes = Math.max(this.#routes, targets.length);
    return targets[this.#route % targets.length] ?? found;
  }

  #at(name: Name, state: ZoneState): Found {
    return { name, state, sets: state.setsAt(name, this.witness) };
  }

  /** The name itself, or the wildcard that answers for it. */
  #sourceOf(name: Name, state: ZoneState): Name {
    const above = pathTo(name).filter((step) => step !== name && isWithin(step, state.zone.name));
    const mayExist = (wildcard: Name) => state.moves.has(wildcard) || state.sets.at(wildcard).length > 0;
    if (!above.map(wildcardUnder).some(mayExist) || state.isInUse(name, this.witness)) return name;
    // Where the other names are unknown, it is taken to be the nearest one.
    if (!state.isWhole) return above.map(wildcardUnder).findLast(mayExist) ?? name;
    const encloser = above.findLast((step, index) => index === 0 || state.isInUse(step, this.witness));
    return encloser ? wildcardUnder(encloser) : name;
  }
}

function worseOf(a: Answer, b: Answer): Answer {
  const types = [...a.grades.keys(), ...b.grades.keys()];
  return {
    grades: new Map(types.map((type) => [type, Math.min(gradeOf(a, type), gradeOf(b, type))])),
    otherTypes: Math.min(a.otherTypes, b.otherTypes),
  };
}

function gradeOfHosts(set: RecordSet, isThere: (host: Name) => boolean): number {
  const there = needsOf(set).map(isThere);
  return there.every(Boolean) ? GRADE.full : there.some(Boolean) ? GRADE.someHosts : GRADE.noHost;
}

function hasAddress(found: Found): boolean {
  const isAddress = ({ type }: { type: RecordType }) => isAddressType(type) || type === "ALIAS";
  return (
    found.sets.some(isAddress) || !(isKnown(found) || found.state?.changesTo(found.name).some(isAddress))
  );
}

/** Whether its sets are all that there are. Below the apex a CNAME stands alone, so its coming or going shows the whole name. */
function isKnown({ name, state, loops }: Found): boolean {
  return (
    !!loops ||
    !!state?.isWhole ||
    !!state?.changesTo(name).some((set) => set.type === "CNAME" && !isApexCname(set, state.zone.name))
  );
}

function wildcardUnder(name: Name): Name {
  return `*.${name === ROOT ? "" : name}` as Name;
}

/** The names from the root down to this one. */
export function pathTo(name: Name): Name[] {
  return namesUpFrom(name).reverse();
}
