import { UserError } from "../base/problems";
import type { BackendChoices } from "../model/backend-config";
import type { Declarations } from "../model/declarations";
import { zoneKey, type ZoneRef } from "../model/governance";
import type { Governance } from "../planner/governance";
import type { StoreReader } from "../store/store";
import type { Run } from "./service";
import { type Site, Sites } from "./sites";

/** What a run starts from, before it reads any records. */
export interface Survey {
  /** The run, narrowed to its `onlyZones`. */
  readonly run: Run;
  /** By `zoneKey`: the zones that the run declares or writes to. */
  readonly sites: ReadonlyMap<string, Site>;
  /** All that the store holds, its zones under this run's backend names. */
  readonly known: Governance;
  /** The part of `known` that the run may remove from. */
  readonly inScope: Governance;
}

export async function survey(whole: Run, choices: BackendChoices, store: StoreReader): Promise<Survey> {
  const only = whole.onlyZones && new Set(whole.onlyZones.map(zoneKey));
  const run = only
    ? {
        ...whole,
        declared: narrow(whole.declared, only),
        previous: whole.previous && narrow(whole.previous, only),
      }
    : whole;
  const [groups, stored, rules] = await Promise.all([store.groups(), store.zones(), store.rules()]);

  const finder = new Sites(choices, stored, whole);
  const sites = new Map<string, Site>();
  for (const zone of zonesOf(run))
    if (!sites.has(zoneKey(zone))) sites.set(zoneKey(zone), await finder.find(zone));
  refuseTwins(run, sites);

  const ourNames = new Map([...sites.values()].map(({ known, zone }) => [known?.id, zone]));
  const zones = stored.map((entry) => ({ ...entry, zone: { ...entry.zone, ...ourNames.get(entry.id) } }));
  const known = { groups, zones, rules };
  const inScope = only
    ? { groups: [], zones: zones.filter(({ zone }) => only.has(zoneKey(zone))), rules }
    : known;
  return { run, sites, known, inScope };
}

/** A manifest abandons the zones that it drops, while a resource must still reach them to clean up. */
function zonesOf({ owner, declared, previous }: Run): ZoneRef[] {
  const { zones, aclRules, records } = declared;
  const former = owner.kind === "resource" && previous ? previous.records : [];
  return [...zones, ...aclRules, ...records, ...former].map(({ zone }) => zone);
}

export function siteOf({ sites }: Survey, zone: ZoneRef): Site {
  const site = sites.get(zoneKey(zone));
  if (!site) throw new Error(`the plan names ${zoneKey(zone)}, which its run does not`);
  return site;
}

/** Two labels for one view would undo each other's records on every run. */
function refuseTwins({ declared }: Run, sites: Survey["sites"]): void {
  const seen = new Set<string>();
  for (const { zone, place } of declared.zones) {
    const view = JSON.stringify([zone.name, sites.get(zoneKey(zone))?.location]);
    if (seen.has(view)) {
      const message = `${zone.name} is declared twice with the same server and key`;
      throw new UserError({
        code: "DuplicateZone",
        message,
        fix: "merge the two, or give each view its key",
        place,
      });
    }
    seen.add(view);
  }
}

function narrow({ zones, aclRules, records }: Declarations, only: ReadonlySet<string>): Declarations {
  const wanted = ({ zone }: { zone: ZoneRef }) => only.has(zoneKey(zone));
  return {
    groups: [],
    zones: zones.filter(wanted),
    aclRules: aclRules.filter(wanted),
    records: records.filter(wanted),
  };
}
