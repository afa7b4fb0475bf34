/** All that may differ between doors. Every other rule binds them alike. */
const LENIENT = {
  /** Deleting what is absent, or adding what is present, is an error. */
  refusesRedundantEdits: false,
  /** Two TTLs for one set are an error. Otherwise the first wins. */
  refusesSecondTtl: false,
  /** A set that was deleted outside is made again, and one that got another TTL is still deleted. Neither loses data. */
  forgivesHarmlessDrift: false,
  /** A set that a user writes in a shared zone must have an owner group. */
  needsOwnerGroup: false,
  /** The apex NS cannot be changed. */
  fixesApexNs: false,
  /** A CNAME's target cannot look like an address. Otherwise that is a warning. */
  refusesCnameToAddress: false,
  /** A new PTR must name an address of a reverse zone. */
  refusesStrayPtr: false,
  /** A new DS needs its NS. Otherwise the DNS server decides. */
  refusesLoneDs: false,
  /** A type that `reverseZoneTypes` bars cannot even be deleted. */
  refusesBarredDeletes: false,
  /** An SRV or NAPTR counts as dotted if it is so without its `_service._proto` labels. */
  countsServiceDots: false,
  /** The server's `reviewNames` and `reviewZones` bind. A pipeline is reviewed in its pull request instead. */
  reviews: false,
  /** Any change to an NS set needs a review. */
  reviewsDelegations: false,
  /** The server's `globalAcls` give rights. */
  grantsGlobalAcls: false,
  /** The door cannot spell routes or the proxy, so it may not change the first or end the second. */
  lacksOptions: false,
};

export type Profile = Readonly<typeof LENIENT>;

/** What VinylDNS asks at every route. */
const VINYLDNS = {
  fixesApexNs: true,
  refusesCnameToAddress: true,
  refusesStrayPtr: true,
  refusesLoneDs: true,
  reviews: true,
  lacksOptions: true,
};

export const PROFILES = {
  /** Manifests, saved plans and rollbacks. */
  declarations: LENIENT,
  /** These expect what their state holds, which is older than any plan. */
  resources: { ...LENIENT, forgivesHarmlessDrift: true },
  /** Terraform refreshes its state for each plan, so any drift is a change since the plan. */
  plannedResources: LENIENT,
  batchFile: {
    ...LENIENT,
    refusesRedundantEdits: true,
    refusesSecondTtl: true,
    needsOwnerGroup: true,
    lacksOptions: true,
  },
  restSet: { ...LENIENT, ...VINYLDNS, refusesRedundantEdits: true },
  restBatch: {
    ...LENIENT,
    ...VINYLDNS,
    needsOwnerGroup: true,
    refusesBarredDeletes: true,
    countsServiceDots: true,
    reviewsDelegations: true,
    grantsGlobalAcls: true,
  },
  endpoint: { ...LENIENT, ...VINYLDNS },
} satisfies Record<string, Profile>;

export type ProfileName = keyof typeof PROFILES;

/** A door that works through an endpoint keeps its own rules, and meets the server's too. */
export function profileOf(name: ProfileName, throughEndpoint: boolean): Profile {
  return throughEndpoint ? { ...PROFILES[name], ...VINYLDNS } : PROFILES[name];
}
