import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { useFakeCredentials } from "./moto";
import { LOOPBACK } from "./ports";

export type Operation = "find" | "list" | "change" | "status" | "assume";

/** An API error in place of the work, a connection cut before or after it, no answer, or a proxy's page. */
export type Fault = { status: number; code: string } | "cutBefore" | "cutAfter" | "silence" | "page";

const field = (xml: string, name: string) => new RegExp(`<${name}>(.*?)</${name}>`, "s").exec(xml)?.[1] ?? "";
const all = (xml: string, name: string) =>
  [...xml.matchAll(new RegExp(`<${name}>(.*?)</${name}>`, "gs"))].map(([, inner]) => inner!);
const tag = (name: string, inner: unknown) => `<${name}>${inner}</${name}>`;
const keyOf = (name: string, type: string, id: string) =>
  [name.split(".").reverse().join("."), type, id].join(" ");
const keyOfSet = (xml: string) => keyOf(field(xml, "Name"), field(xml, "Type"), field(xml, "SetIdentifier"));
const dataOf = (xml: string) =>
  [field(xml, "TTL"), ...all(xml, "Value").sort()].join("\n").replaceAll("&quot;", '"');

const VALUE_FORMS: Record<string, RegExp> = {
  DS: /^(\d+ ){3}[0-9a-f]+$/i,
  TLSA: /^(\d+ ){3}[0-9a-f]+$/i,
  SSHFP: /^(\d+ ){2}[0-9a-f]+$/i,
};
const SERVICE_KEYS = "mandatory alpn no-default-alpn port ipv4hint ech ipv6hint dohpath ohttp".split(" ");

function checkValues(xml: string) {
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

/**
 * One hosted zone, with the rules that moto lacks: batch limits, exact deletes, the forms of values, aliases' targets,
 * PENDING, paging by identifier, and a role's external ID.
 */
export async function startRoute53Double(zone: string) {
  useFakeCredentials();
  let sets = new Map<string, string>();
  const double = {
    requests: [] as Operation[],
    /** Called before each request is served. */
    fault: (() => undefined) as (operation: Operation) => Fault | void,
    pendingPolls: 0,
    isPrivate: false,
    zoneId: "Z1",
    /** What every role asks for. */
    externalId: "agreed",
    /** For each request, its operation and the access key and region that signed it. */
    signatures: [] as string[],
    /** Each change that was applied, as its action, name and type. */
    log: [] as string[],
    count: (operation: Operation) => double.requests.filter((other) => other === operation).length,
    put(label: string, type: string, value: string, identifier?: string) {
      const routing = identifier ? tag("SetIdentifier", identifier) + tag("Weight", 1) : "";
      const records = tag("ResourceRecords", tag("ResourceRecord", tag("Value", value)));
      const xml =
        tag("Name", label ? `${label}.${zone}` : zone) +
        tag("Type", type) +
        routing +
        tag("TTL", 60) +
        records;
      sets.set(keyOfSet(xml), xml);
    },
    values: (label: string, type: string) =>
      all(sets.get(keyOf(`${label}.${zone}`, type, "")) ?? "", "Value"),
    size: () => sets.size,
  };
  double.put("", "SOA", "ns.test. admin.test. 1 7200 900 1209600 86400");
  double.put("", "NS", "ns.test.");

  const changeInfo = (status: string) => tag("ChangeInfo", tag("Id", "/change/C1") + tag("Status", status));
  const serve: Record<Operation, (query: URLSearchParams, body: string) => string> = {
    find() {
      const hosted =
        tag("Id", `/hostedzone/${double.zoneId}`) +
        tag("Name", zone) +
        tag("Config", tag("PrivateZone", double.isPrivate)) +
        tag("ResourceRecordSetCount", sets.size);
      return tag("HostedZones", tag("HostedZone", hosted)) + tag("IsTruncated", false);
    },
    list(query) {
      const start = keyOf(
        query.get("name") ?? "",
        query.get("type") ?? "",
        query.get("identifier") ?? "",
      ).trimEnd();
      const rest = [...sets.keys()]
        .filter((key) => key >= start)
        .sort()
        .map((key) => sets.get(key)!);
      const page = rest.splice(0, Math.min(300, Number(query.get("maxitems") ?? 300)));
      const next = Object.entries({ Name: "Name", Type: "Type", Identifier: "SetIdentifier" })
        .filter(([, source]) => field(rest[0] ?? "", source))
        .map(([name, source]) => tag(`NextRecord${name}`, field(rest[0]!, source)));
      const listed = page.map((xml) => tag("ResourceRecordSet", xml)).join("");
      return tag("ResourceRecordSets", listed) + tag("IsTruncated", rest.length > 0) + next.join("");
    },
    change(_query, body) {
      const next = new Map(sets);
      const counted: string[] = [];
      const log: string[] = [];
      let aliases = 0;
      for (const change of all(body, "Change")) {
        const [action, xml] = [field(change, "Action"), field(change, "ResourceRecordSet")];
        const held = next.get(keyOfSet(xml));
        counted.push(...all(action === "UPSERT" ? xml + xml : xml, "Value"));
        log.push(`${action} ${field(xml, "Name")} ${field(xml, "Type")}`);
        if (field(xml, "AliasTarget")) aliases++;
        if (action !== "DELETE") checkValues(xml);
        const isLocalAlias = action !== "DELETE" && field(xml, "HostedZoneId") === double.zoneId;
        if (isLocalAlias && !next.has(keyOf(field(xml, "DNSName"), field(xml, "Type"), "")))
          throw new Error("the alias's target was not found");
        if (action === "CREATE" && held) throw new Error("the set already exists");
        if (action !== "DELETE") next.set(keyOfSet(xml), xml);
        else if (held && dataOf(held) === dataOf(xml)) next.delete(keyOfSet(xml));
        else throw new Error("the values do not match");
      }
      if (counted.length + aliases > 1000) throw new Error("too many values");
      if (counted.join("").replace(/&\w+;/g, "&").length > 32_000) throw new Error("too many characters");
      sets = next;
      double.log.push(...log);
      return changeInfo("PENDING");
    },
    status: () => changeInfo(double.pendingPolls-- > 0 ? "PENDING" : "INSYNC"),
    assume() {
      const keys = {
        AccessKeyId: "role",
        SecretAccessKey: "s",
        SessionToken: "t",
        Expiration: "2999-01-01T00:00:00Z",
      };
      const fields = Object.entries(keys).map(([name, value]) => tag(name, value));
      return tag("AssumeRoleResult", tag("Credentials", fields.join("")));
    },
  };

  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url!, `http://${LOOPBACK}`);
    const body = await text(request);
    const read = pathname.includes("/rrset") ? "list" : pathname.includes("/change/") ? "status" : "find";
    const operation = request.method !== "POST" ? read : pathname === "/" ? "assume" : "change";
    const fail = (status: number, code: string, message: string) =>
      response
        .writeHead(status)
        .end(tag("ErrorResponse", tag("Error", tag("Code", code) + tag("Message", message))));
    double.requests.push(operation);
    const [, key, region] = /Credential=(.*?)\/\d+\/(.*?)\//.exec(request.headers.authorization ?? "") ?? [];
    double.signatures.push(`${operation} ${key} ${region}`);
    if (operation === "assume" && new URLSearchParams(body).get("ExternalId") !== double.externalId)
      return fail(403, "AccessDenied", "not authorized to perform sts:AssumeRole");
    if (pathname.includes("/rrset") && !pathname.includes(`/hostedzone/${double.zoneId}/`))
      return fail(404, "NoSuchHostedZone", "no hosted zone has that ID");
    const fault = double.fault(operation);
    if (fault === "silence") return;
    if (fault === "cutBefore") return response.destroy();
    if (fault === "page") return response.end("<html><body>Sign in</body></html>");
    if (typeof fault === "object") return fail(fault.status, fault.code, `a test's ${fault.code}`);
    try {
      const answer = serve[operation](searchParams, body);
      return fault === "cutAfter" ? response.destroy() : response.end(tag("Response", answer));
    } catch (error) {
      return fail(400, "InvalidChangeBatch", (error as Error).message);
    }
  });
  await once(server.listen(0, LOOPBACK), "listening");
  return Object.assign(double, {
    backend: {
      type: "route53" as const,
      endpoint: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    },
    async stop() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  });
}
