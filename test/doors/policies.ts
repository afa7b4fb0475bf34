// `serve` reads its policy once, so each of these costs a process. Keep them few.

/** `serve`'s defaults, spelled out for the other doors. Reviews are off, since they would hold every NS of a batch. */
export const USUAL = {
  minTtl: 30,
  dottedNames: false,
  reverseZoneTypes: ["PTR", "CNAME", "TXT", "NS", "SOA", "DS"],
  manualReview: false,
};

export const LENIENT = {
  ...USUAL,
  minTtl: 5,
  dottedNames: true,
  reverseZoneTypes: [...USUAL.reverseZoneTypes, "MX"],
};

export const STRICT = {
  ...USUAL,
  minTtl: 120,
  reverseZoneTypes: ["PTR"],
  approvedNameServers: [String.raw`ns\d\.example\.net\.`],
  protectedNames: [String.raw`vault\.[^.]+\.test\.`, String.raw`key\.lab\.[^.]+\.test\.`],
  sharedTypes: ["A", "MX"],
};

export const GRANTING = {
  ...USUAL,
  dottedHosts: [
    { zone: "*.test", users: ["alice"], types: ["A"], dots: 1 },
    { zone: "*.test", groups: ["db"], types: ["CNAME"], dots: 2 },
  ],
  globalAcls: [{ groups: ["db"], names: [String.raw`sql\..*`] }],
};

export const REVIEWING = {
  ...USUAL,
  manualReview: true,
  reviewNames: [String.raw`login\.[^.]+\.test\.`, String.raw`pay\.shop\.[^.]+\.test\.`],
};

/** Has `reviewZones` list the zones of the rows that use it. */
export const REVIEWING_ZONES = (zones) => ({ ...USUAL, manualReview: true, reviewZones: zones });
