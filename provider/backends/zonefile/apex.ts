import { type Name, parseName } from "../../dns/name";
import { comparableRdata, parseRdata, targetOf } from "../../dns/rdata";
import type { RecordSet, SetMap } from "../../dns/record-set";
import { serialOf, withSerial } from "../../dns/types/soa";

// No server loads a zone without an SOA and an NS set, so a file gets stand-ins until they are declared.

const PLACEHOLDER_SERVER = parseName("ns.dnsform.invalid.");
const PLACEHOLDER_MAILBOX = "hostmaster.dnsform.invalid.";
const STOCK_TTL = 3600;
const STOCK_TIMERS = "7200 900 1209600 300";
/** BIND checks that the SOA's mailbox is at a host name, which an RFC 2317 zone is not. */
const MAIL_DOMAIN = /^(?=.{1,240}$)(?:[a-z0-9](?:[a-z0-9-]*[a-z0-9])?\.)+$/;
const SERIALS = 2 ** 32;

export function placeholderNs(zone: Name): RecordSet {
  return { name: zone, type: "NS", ttl: STOCK_TTL, rdata: [parseRdata("NS", PLACEHOLDER_SERVER, parseName)] };
}

function nameServersOf(sets: SetMap, zone: Name): Name[] {
  return sets.get({ name: zone, type: "NS" })?.rdata.flatMap((rdata) => targetOf("NS", rdata) ?? []) ?? [];
}

/** Whether `soa` is one that dnsform made up for this zone, as opposed to somebody's choice. */
export function isStockSoa(soa: RecordSet, sets: SetMap): boolean {
  return [PLACEHOLDER_SERVER, ...nameServersOf(sets, soa.name)].some((primary) => namesPrimary(soa, primary));
}

/** The SOA of the next version of a file, whose sets are `next`. `live` is the SOA that it has now. */
export function nextSoa(zone: Name, next: SetMap, live?: RecordSet, declared?: RecordSet): RecordSet {
  const kept = live && !namesPrimary(live, PLACEHOLDER_SERVER) ? live : undefined;
  const soa = declared ?? kept ?? stockSoa(zone, nameServersOf(next, zone)[0] ?? PLACEHOLDER_SERVER);
  const [liveSerial] = live?.rdata.map(serialOf) ?? [];
  if (liveSerial === undefined) return soa;
  // Serials wrap around (RFC 1982). Some servers take zero for no serial at all.
  const serial = (liveSerial + 1) % SERIALS || 1;
  return { ...soa, rdata: soa.rdata.map((rdata) => withSerial(rdata, serial)) };
}

function stockSoa(zone: Name, primary: Name): RecordSet {
  const mailbox = MAIL_DOMAIN.test(zone) ? `hostmaster.${zone}` : PLACEHOLDER_MAILBOX;
  const rdata = parseRdata("SOA", `${primary} ${mailbox} 1 ${STOCK_TIMERS}`, parseName);
  return { name: zone, type: "SOA", ttl: STOCK_TTL, rdata: [rdata] };
}

function namesPrimary(soa: RecordSet, primary: Name): boolean {
  const textOf = ({ ttl, rdata }: RecordSet) =>
    `${ttl} ${rdata.map((data) => comparableRdata("SOA", data)).join()}`;
  return textOf(soa) === textOf(stockSoa(soa.name, primary));
}
