// Route 53's records as XML, and the rules that its API reference gives for them.

const POLICIES = [
  "Weight",
  "Failover",
  "Region",
  "GeoLocation",
  "MultiValueAnswer",
  "CidrRoutingConfig",
  "GeoProximityLocation",
];
/** What a DELETE must repeat, besides the values. */
// prettier-ignore
const MATCHED = ["TTL", "Weight", "Failover", "Region", "ContinentCode", "CountryCode", "SubdivisionCode", "MultiValueAnswer", "HealthCheckId", "DNSName", "HostedZoneId", "EvaluateTargetHealth"];

export const field = (xml: string, name: string) =>
  new RegExp(`<${name}>(.*?)</${name}>`, "s").exec(xml)?.[1] ?? "";
export const all = (xml: string, name: string) =>
  [...xml.matchAll(new RegExp(`<${name}>(.*?)</${name}>`, "gs"))].map(([, inner]) => inner!);
export const tag = (name: string, inner: unknown) => `<${name}>${inner}</${name}>`;
export const reversed = (name: string) => `${name.split(".").reverse().join(".")}.`;
export const keyOf = (name: string, type: string, id: string) => [reversed(name), type, id].join(" ");
export const keyOfSet = (xml: string) =>
  keyOf(field(xml, "Name"), field(xml, "Type"), field(xml, "SetIdentifier"));
export const dataOf = (xml: string) =>
  [...MATCHED.map((name) => field(xml, name)), ...all(xml, "Value").sort()]
    .join("\n")
    .replaceAll("&quot;", '"');

export const xmlOf = (value: unknown): string => {
  if (Array.isArray(value)) return value.map((item) => tag("ResourceRecord", xmlOf(item))).join("");
  if (!(value instanceof Object)) return String(value);
  return Object.entries(value)
    .map(([name, inner]) => tag(name, xmlOf(inner)))
    .join("");
};

const VALUE_FORMS: Record<string, RegExp> = {
  DS: /^(\d+ ){3}[0-9a-f]+$/i,
  TLSA: /^(\d+ ){3}[0-9a-f]+$/i,
  SSHFP: /^(\d+ ){2}[0-9a-f]+$/i,
};
const SERVICE_KEYS = "mandatory alpn no-default-alpn port ipv4hint ech ipv6hint dohpath ohttp".split(" ");

export function checkValues(xml: string) {
  const [type, values] = [
    field(xml, "Type"),
    all(xml, "Value").map((value) => value.replaceAll("&quot;", '"')),
  ];
  if (values.length > 400) throw new Error("too many values in a set");
  if (type === "NS" && field(xml, "Name").startsWith("*.")) throw new Error("a wildcard NS");
  for (const value of values) {
    if (value.replace(/&\w+;/g, "&").length > 4000) throw new Error("a value is too long");
    if (VALUE_FORMS[type]?.test(value) === false) throw new Error(`${type} has the wrong number of fields`);
    if (type !== "SVCB" && type !== "HTTPS") continue;
    const [priority, , ...params] = value.replace(/"(\\.|[^"\\])*"/g, "").split(" ");
    const keys = params.flatMap((param) =>
      param.startsWith("mandatory=") ? param.split(/[=,]/) : param.split("=")[0]!,
    );
    if (Number(priority) > 32_767) throw new Error("the priority is out of range");
    if (!keys.every((key) => SERVICE_KEYS.includes(key))) throw new Error("an undefined parameter");
  }
}

const policiesOf = (xml: string) => POLICIES.filter((name) => field(xml, name));

/** `siblings` are the other records of that name and type. */
export function checkRouting(xml: string, siblings: string[]) {
  const [policy, second] = policiesOf(xml);
  const [id, type, isAlias] = ["SetIdentifier", "Type", "AliasTarget"].map((name) => field(xml, name));
  const [continent, country, part] = ["Continent", "Country", "Subdivision"].map((name) =>
    field(xml, `${name}Code`),
  );
  const ttls = new Set([xml, ...siblings].map((other) => field(other, "TTL")).filter(Boolean));
  const faults = {
    "a record needs either an alias, or a TTL and values": isAlias
      ? /<TTL>|<Value>/.test(xml)
      : !(field(xml, "TTL") && field(xml, "Value")),
    "an identifier needs exactly one policy": !id !== !policy || second,
    "a set of another policy has that name and type": siblings.some(
      (other) => policiesOf(other)[0] !== policy,
    ),
    "this type takes no policy": policy && ["NS", "SOA", "DS"].includes(type),
    "too many records of that name and type": siblings.length >= 100,
    "the weight is out of range": Number(field(xml, "Weight")) > 255,
    "weighted records differ in TTL": policy === "Weight" && ttls.size > 1,
    "the failover is unknown": !["", "PRIMARY", "SECONDARY"].includes(field(xml, "Failover")),
    "the location is invalid":
      policy === "GeoLocation" && (!continent === !country || (part && !["US", "UA"].includes(country))),
    "another record has that failover, region or location":
      ["Failover", "Region", "GeoLocation"].includes(policy) &&
      siblings.some((other) => field(other, policy) === field(xml, policy)),
    "a multivalue answer is no alias or CNAME":
      policy === "MultiValueAnswer" && (isAlias || type === "CNAME"),
    "the health check's ID is too long": field(xml, "HealthCheckId").length > 64,
  };
  for (const [message, holds] of Object.entries(faults)) if (holds) throw new Error(message);
}
