import type { RecordType } from "../record-set";
import { A, AAAA, EUI48, EUI64 } from "./address";
import { APL } from "./apl";
import type { Codec } from "./codec";
import { DNSKEY, DS, RRSIG, ZONEMD } from "./dnssec";
import { DSYNC } from "./dsync";
import { GPOS, ISDN, NSAP, X25 } from "./historic";
import { AFSDB, MINFO, PREFERRED_HOST, PX, RP, SINGLE_NAME, SRV } from "./hosts";
import { L32, L64, LP, NID } from "./ilnp";
import { CERT, DHCID, OPENPGPKEY, SSHFP, TLSA } from "./keys";
import { LOC } from "./loc";
import { NAPTR } from "./naptr";
import { CSYNC, NSEC, NSEC3, NSEC3PARAM } from "./nsec";
import { SOA } from "./soa";
import { SVCB } from "./svcb";
import { CAA, HINFO, URI } from "./text-records";
import { AMTRELAY, HIP, IPSECKEY } from "./tunnels";
import { TXT } from "./txt";
import { WKS } from "./wks";

const RARE_CODECS = { AMTRELAY, DSYNC, GPOS, ISDN, L32, L64, LP, NID, NSAP, X25 };

/**
 * Manifests, plans and states were written while these types were known only as bytes. So, as for unknown types,
 * any bytes pass in RFC 3597's form, and `manage: all` deletes no such set.
 */
export function isRareType(type: RecordType): boolean {
  return Object.hasOwn(RARE_CODECS, type);
}

/** The types with a text form of their own. Any other is held as RFC 3597 bytes. */
export const CODECS: ReadonlyMap<RecordType, Codec> = new Map(
  Object.entries({
    A,
    AAAA,
    AFSDB,
    APL,
    AVC: TXT,
    CAA,
    CDNSKEY: DNSKEY,
    CDS: DS,
    CERT,
    CNAME: SINGLE_NAME,
    CSYNC,
    DHCID,
    DLV: DS,
    DNAME: SINGLE_NAME,
    DNSKEY,
    DS,
    EUI48,
    EUI64,
    HINFO,
    HIP,
    HTTPS: SVCB,
    IPSECKEY,
    KEY: DNSKEY,
    KX: PREFERRED_HOST,
    LOC,
    MB: SINGLE_NAME,
    MD: SINGLE_NAME,
    MF: SINGLE_NAME,
    MG: SINGLE_NAME,
    MINFO,
    MR: SINGLE_NAME,
    MX: PREFERRED_HOST,
    NAPTR,
    NINFO: TXT,
    NS: SINGLE_NAME,
    NSEC,
    NSEC3,
    NSEC3PARAM,
    OPENPGPKEY,
    PTR: SINGLE_NAME,
    PX,
    RESINFO: TXT,
    RP,
    RRSIG,
    RT: PREFERRED_HOST,
    SIG: RRSIG,
    SMIMEA: TLSA,
    SOA,
    SPF: TXT,
    SRV,
    SSHFP,
    SVCB,
    TA: DS,
    TLSA,
    TXT,
    URI,
    WALLET: TXT,
    WKS,
    ZONEMD,
    ...RARE_CODECS,
  }),
);
