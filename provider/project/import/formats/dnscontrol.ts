import { z } from "zod";
import { type Place, unlessInvalid, UserError } from "../../../base/problems";
import { parseTtl } from "../../../dns/duration";
import { type Name, parseName } from "../../../dns/name";
import { parseRdata } from "../../../dns/rdata";
import type { RecordSet } from "../../../dns/record-set";
import { parseType } from "../../../dns/record-type";
import { ALIAS_TTL, ALIAS_TYPES, aliasOf } from "../../../dns/types/alias";
import { quote } from "../../../dns/types/strings";
import { txtFromBytes } from "../../../dns/types/txt";
import { routedSet, setWithOptions } from "../../../dns/types/value-options";
import { isTextType, PROXIED_TYPES } from "../../../model/spelling";
import { describeSet } from "../../../model/validation";
import { readDocuments } from "./documents";
import type { Format } from "./format";
import { RecordList } from "./record-list";

const DEFAULT_TTL = "300";
/** Rules of Cloudflare's proxy, which are listed at the apex and answer no query. */
const PROXY_RULE = /^(CF|CLOUDFLAREAPI)_/;
const OWN_MARKS = ["orig_custom_type", "skip_fqdn_check"];
const PROGRAM = /^[ \t]*D\(\s*["'][\w.!-]+["']\s*,/m;

/** Each type's keys in the order of its master-file text. `"` marks a string. A key that is 0 or empty is left out. */
const FIELDS = new Map(
  Object.entries({
    ...Object.fromEntries(
      ["A", "AAAA", "CNAME", "DNAME", "NS", "PTR", "DHCID"].map((type) => [type, "target"]),
    ),
    MX: "mxpreference target",
    SRV: "srvpriority srvweight srvport target",
    CAA: 'caaflag caatag "target',
    DS: "dskeytag dsalgorithm dsdigesttype dsdigest",
    DNSKEY: "dnskeyflags dnskeyprotocol dnskeyalgorithm dnskeypublickey",
    NAPTR: 'naptrorder naptrpreference "naptrflags "naptrservice "naptrregexp target',
    SSHFP: "sshfpalgorithm sshfpfingerprint target",
    TLSA: "tlsausage tlsaselector tlsamatchingtype target",
    SVCB: "svcpriority target svcparams",
    HTTPS: "svcpriority target svcparams",
  }),
);

const texts = z.record(z.string(), z.string()).default({});
const recordSchema = z.looseObject({
  name: z.string(),
  type: z.string(),
  ttl: z.string().default(DEFAULT_TTL),
  target: z.string().optional(),
  // Spelled so by DNSControl. Newer types have their data only here.
  zonfefilepartial: z.string().optional(),
  txtstrings: z.array(z.string()).optional(),
  meta: texts,
  r53_alias: texts,
  azure_alias: texts,
});
const domainSchema = z.object({
  name: z.string(),
  records: z.array(recordSchema).nullable(),
  keepunknown: z.stringbool().optional(),
  ignore_external_dns: z.stringbool().optional(),
  auto_dnssec: z.string().optional(),
  recordsabsent: z.array(z.unknown()).default([]),
  unmanaged: z.array(texts).default([]),
  nameservers: z.array(z.unknown()).default([]),
  rawrecords: z.array(z.unknown()).default([]),
  meta: texts,
});

export const dnscontrol: Format = {
  name: "the output of dnscontrol print-ir",
  recognises: ({ text }) =>
    PROGRAM.test(text) ||
    (/^\s*\{/.test(text) && text.includes('"dns_providers"') && text.includes('"domains"')),
  read(source) {
    const { zone, file, text } = source;
    const place = { file };
    const refusal = (code: string, message: string, fix: string) =>
      new UserError({ code, message, fix, place });
    if (!/^\s*\{/.test(text))
      throw refusal(
        "UnknownFormat",
        "this is a dnsconfig.js",
        "import what dnscontrol print-ir prints of it",
      );
    const [domain, second] = readDocuments(source, z.object({ domains: z.array(domainSchema) }))
      .flatMap(({ domains }) => domains)
      .filter(({ name }) => unlessInvalid(() => parseName(name.replace(/!.*/, ""))) === zone);
    if (!domain) throw refusal("NameOutsideZone", `the file has no domain ${zone}`, "check the zone's name");
    if (second)
      throw refusal("DuplicateZone", `the file has several views of ${zone}`, "remove all but one of them");

    const list = new RecordList(source);
    const warn = (message: string, fix: string) =>
      list.warnings.push({ code: "NotImported", message, fix, place });
    const proxyDefault = domain.meta.cloudflare_proxy_default;
    for (const record of domain.records ?? []) {
      const read = () => {
        const set = readRecord(record, zone, list, place);
        return set && withSettings(set, record.meta, proxyDefault, list);
      };
      list.add(place, read, `${record.name} ${record.type}`);
    }
    for (const rule of domain.unmanaged)
      warn(
        `IGNORE(${Object.values(rule).join(", ")}) is not carried over, so only the declared sets are managed`,
        "add it under ignore before you set manage: all",
      );
    if (domain.ignore_external_dns)
      warn(
        "IGNORE_EXTERNAL_DNS is not carried over, so only the declared sets are managed",
        "leave manage as it is, so that the records of external-dns stay",
      );
    if (domain.recordsabsent.length > 0)
      warn("ENSURE_ABSENT_REC is not carried over", "check that those records are gone");
    if (domain.auto_dnssec === "on")
      warn("AUTODNSSEC_ON is not carried over", "have the zone's server sign it");
    if (domain.nameservers.length > 0) warn("NAMESERVER is not carried over", "declare the NS set of @");
    if (domain.rawrecords.length > 0) warn("rawrecords are not read", "run print-ir without --raw");
    if (proxyDefault === "on" && !list.keeps("proxied"))
      warn("Cloudflare's proxy is not carried over", "check that the origins may be public");
    if (
      !list.keeps("autoTtl") &&
      domain.records?.some(({ ttl, type }) => ttl === "1" && !PROXY_RULE.test(type))
    )
      warn("the TTL 1 is read as one second", 'write 300 where it is Cloudflare\'s "automatic"');
    const partial = !!domain.keepunknown || !!domain.ignore_external_dns || domain.unmanaged.length > 0;
    return { ...list.toFile(), partial };
  },
};

type Settings = z.output<typeof texts>;

function isRouted(meta: Settings, list: RecordList): boolean {
  return list.keeps("route") && !!meta.r53_set_identifier && /^\d+$/.test(meta.r53_weight ?? "");
}

/** The record with those of its settings that the zone's backend holds. */
function withSettings(
  set: RecordSet,
  meta: Settings,
  proxyDefault: string | undefined,
  list: RecordList,
): RecordSet {
  if (isRouted(meta, list)) {
    const { r53_set_identifier: id = "", r53_weight: weight, r53_health_check_id: healthCheck } = meta;
    const route = { id, ttl: aliasOf(set) ? undefined : set.ttl, weight: Number(weight), healthCheck };
    return routedSet(set, [{ route, rdata: set.rdata }]);
  }
  const isProxied = /^(on|full)$/i.test(meta.cloudflare_proxy ?? proxyDefault ?? "");
  if (isProxied && list.keeps("proxied") && PROXIED_TYPES.includes(set.type))
    return setWithOptions(set, { proxied: true });
  return set.ttl === 1 && list.keeps("autoTtl") ? setWithOptions(set, { autoTtl: true }) : set;
}

function readRecord(
  record: z.output<typeof recordSchema>,
  zone: Name,
  list: RecordList,
  place: Place,
): RecordSet | undefined {
  const resolve = (text: string) => parseName(text, zone);
  const name = resolve(record.name);
  const { type, target, txtstrings, meta, r53_alias: alias } = record;
  const ttl = parseTtl(record.ttl);
  const { type: aliased = "", zone_id: zoneId, evaluate_target_health: evaluate } = alias;
  if (zoneId && ALIAS_TYPES.includes(aliased)) {
    const text = `alias ${target} ${zoneId}${evaluate === "true" ? " evaluate-health" : ""}`;
    return { name, type: aliased, ttl: ALIAS_TTL, rdata: [parseRdata(aliased, text, resolve)] };
  }
  if (PROXY_RULE.test(type)) {
    const message = `${describeSet({ name, type })} is a rule of Cloudflare's proxy, and is left out`;
    return void list.warnings.push({ code: "NotImported", message, place });
  }
  const fields = FIELDS.get(type);
  const known = unlessInvalid(() => parseType(aliased || (record.azure_alias.type ?? type)));
  if (!fields && !isTextType(type) && known === type && record.zonfefilepartial)
    return { name, type, ttl, rdata: [parseRdata(type, record.zonfefilepartial, resolve)] };
  if (target === undefined || (!fields && !isTextType(type))) {
    const reason = aliased ? "is an alias that names no hosted zone" : "cannot be read from this format";
    return void list.ignore({ name, type: known ?? type }, reason, place, known ? [known] : ["A", "AAAA"]);
  }
  const kept = [
    ...OWN_MARKS,
    ...(list.keeps("proxied") ? ["cloudflare_proxy"] : []),
    ...(isRouted(meta, list) ? ["r53_set_identifier", "r53_weight", "r53_health_check_id"] : []),
  ];
  const settings = Object.entries(meta).filter(([key]) => !kept.includes(key));
  if (settings.length > 0) {
    const listed = settings.map((setting) => setting.join("=")).join(", ");
    const message = `${describeSet({ name, type })} is read without its settings (${listed})`;
    list.warnings.push({ code: "NotImported", message, place });
  }
  if (!fields) return { name, type, ttl, rdata: [txtFromBytes(Buffer.from(txtstrings?.join("") ?? target))] };
  const words = fields.split(" ").map((field) => {
    const value = record[field.replace('"', "")];
    const text = typeof value === "string" ? value : "";
    if (field.startsWith('"')) return quote(Buffer.from(text).toString("latin1"));
    return text || (field === "svcparams" || field === "target" ? "" : "0");
  });
  return { name, type, ttl, rdata: [parseRdata(type, words.join(" "), resolve)] };
}
