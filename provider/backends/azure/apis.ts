/** How one of Azure's two DNS services differs from the other. */
export interface Api {
  readonly title: string;
  readonly version: string;
  /** The path segments that list zones, and a zone's sets. */
  readonly zones: string;
  readonly sets: string;
  readonly ttl: string;
  readonly minimumTtl: string;
  /** For each type that it has, the property with the records. */
  readonly records: Readonly<Record<string, string>>;
  /** The requests that one zone takes. */
  readonly perMinute: { readonly lists: number; readonly gets: number; readonly writes: number };
}

export const PUBLIC: Api = {
  title: "Azure DNS",
  version: "2018-05-01",
  zones: "dnsZones",
  sets: "recordsets",
  ttl: "TTL",
  minimumTtl: "minimumTTL",
  records: {
    A: "ARecords",
    AAAA: "AAAARecords",
    CAA: "caaRecords",
    CNAME: "CNAMERecord",
    MX: "MXRecords",
    NS: "NSRecords",
    PTR: "PTRRecords",
    SOA: "SOARecord",
    SRV: "SRVRecords",
    TXT: "TXTRecords",
  },
  perMinute: { lists: 60, gets: 2000, writes: 200 },
};

export const PRIVATE: Api = {
  title: "Azure Private DNS",
  version: "2020-06-01",
  zones: "privateDnsZones",
  sets: "ALL",
  ttl: "ttl",
  minimumTtl: "minimumTtl",
  records: {
    A: "aRecords",
    AAAA: "aaaaRecords",
    CNAME: "cnameRecord",
    MX: "mxRecords",
    PTR: "ptrRecords",
    SOA: "soaRecord",
    SRV: "srvRecords",
    TXT: "txtRecords",
  },
  perMinute: { lists: 100, gets: 200, writes: 60 },
};
