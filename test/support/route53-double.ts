import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { useFakeCredentials } from "./moto";
import { LOOPBACK } from "./ports";
import {
  all,
  checkRouting,
  checkValues,
  dataOf,
  field,
  keyOf,
  keyOfSet,
  reversed,
  tag,
  xmlOf,
} from "./route53-records";

export type Operation = "find" | "list" | "change" | "status" | "assume" | "describe" | "inVpc";

/** An API error in place of the work, a connection cut before or after it, no answer, or a proxy's page. */
export type Fault = { status: number; code: string } | "cutBefore" | "cutAfter" | "silence" | "page";

interface Hosted {
  id: string;
  name: string;
  isPrivate: boolean;
  vpc?: string;
  sets: Map<string, string>;
}

// prettier-ignore
const READS: [string, Operation][] = [["/rrset", "list"], ["/change/", "status"], ["/hostedzone/", "describe"], ["byvpc", "inVpc"]];
const recordsIn = (sets: Hosted["sets"], name: string, type: string) => {
  const start = keyOf(name, type, "");
  return [...sets].flatMap(([key, xml]) => (key.startsWith(start) ? xml : []));
};
const SOA = "ns.test. admin.test. 1 7200 900 1209600 86400";

/**
 * An account with one hosted zone, or more, and the rules that moto lacks: batch limits, exact deletes, the forms of values, aliases' targets,
 * routing policies, PENDING, paging by identifier, and a role's external ID.
 */
export async function startRoute53Double(zone: string) {
  useFakeCredentials();
  const sets = new Map<string, string>();
  const others: Hosted[] = [];
  const hostedZones = () => [{ id: double.zoneId, name: zone, isPrivate: double.isPrivate, sets }, ...others];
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
    /** Each change that was applied, as its action, name, type and identifier. */
    log: [] as string[],
    count: (operation: Operation) => double.requests.filter((other) => other === operation).length,
    /** `more` has other elements of the record, as the SDK names them. */
    put(label: string, Type: string, Value: string, more = {}) {
      const xml = xmlOf({
        Name: label ? `${label}.${zone}` : zone,
        Type,
        TTL: 60,
        ResourceRecords: [{ Value }],
        ...more,
      });
      sets.set(keyOfSet(xml), xml);
    },
    /** The records of a name and type, each as the texts of its other elements. */
    records: (label: string, type: string) =>
      recordsIn(sets, `${label}.${zone}`, type)
        .map((xml) =>
          xml
            .split(/(?:<[^>]*>)+/)
            .slice(3, -1)
            .join(" "),
        )
        .sort(),
    values: (label: string, type: string) =>
      all(sets.get(keyOf(`${label}.${zone}`, type, "")) ?? "", "Value"),
    size: () => sets.size,
    /** Lines such as `www.example.test. 60 A 192.0.2.1`, one for each set. Gives the zone's ID. */
    addZone(name: string, lines: string[] = [], vpc?: string) {
      const xmls = [`${name} 60 SOA ${SOA}`, `${name} 60 NS ns.test.`, ...lines].map((line) => {
        const [Name, TTL, Type, ...words] = line.split(" ");
        return xmlOf({ Name, Type, TTL, ResourceRecords: [{ Value: words.join(" ") }] });
      });
      const id = `ZO${String(others.length).padStart(5, "0")}`;
      others.push({
        id,
        name,
        isPrivate: !!vpc,
        vpc,
        sets: new Map(xmls.map((xml) => [keyOfSet(xml), xml])),
      });
      return id;
    },
  };
  double.put("", "SOA", SOA);
  double.put("", "NS", "ns.test.");

  const changeInfo = (status: string) => tag("ChangeInfo", tag("Id", "/change/C1") + tag("Status", status));
  const serve: Record<Operation, (query: URLSearchParams, body: string, hosted: Hosted) => string> = {
    find(query) {
      const place = (name: string, id: string) => `${reversed(name)} ${id}`;
      const start = query.has("dnsname") ? place(query.get("dnsname")!, query.get("hostedzoneid") ?? "") : "";
      const rest = hostedZones()
        .map((hosted) => ({ ...hosted, key: place(hosted.name, hosted.id) }))
        .filter(({ key }) => key >= start)
        .sort((a, b) => (a.key < b.key ? -1 : 1));
      const page = rest.splice(0, 100).map(({ id, name, isPrivate, sets }) =>
        xmlOf({
          HostedZone: {
            Id: `/hostedzone/${id}`,
            Name: name,
            Config: { PrivateZone: isPrivate },
            ResourceRecordSetCount: sets.size,
          },
        }),
      );
      const next = rest[0] && { NextDNSName: rest[0].name, NextHostedZoneId: rest[0].id };
      return xmlOf({ HostedZones: page.join(""), IsTruncated: !!next, ...next });
    },
    describe: (_query, _body, { vpc }) => xmlOf({ VPCs: vpc ? { VPC: { VPCId: vpc } } : "" }),
    inVpc(query) {
      const start = Number(query.get("nexttoken"));
      const rest = others.filter(({ vpc }) => vpc === query.get("vpcid")).slice(start);
      const page = rest.splice(0, 100).map(({ id }) => xmlOf({ HostedZoneSummary: { HostedZoneId: id } }));
      return xmlOf({
        HostedZoneSummaries: page.join(""),
        ...(rest.length > 0 && { NextToken: start + 100 }),
      });
    },
    list(query, _body, { sets }) {
      const [name, type, identifier] = ["name", "type", "identifier"].map((key) => query.get(key) ?? "");
      const start = name ? keyOf(name, type, identifier).trimEnd() : "";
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
    change(_query, body, { id, sets }) {
      const next = new Map(sets);
      const counted: string[] = [];
      const log: string[] = [];
      let aliases = 0;
      for (const change of all(body, "Change")) {
        const [action, xml] = [field(change, "Action"), field(change, "ResourceRecordSet")];
        const held = next.get(keyOfSet(xml));
        counted.push(...all(action === "UPSERT" ? xml + xml : xml, "Value"));
        const [name, type] = [field(xml, "Name"), field(xml, "Type")];
        log.push(`${action} ${name} ${type} ${field(xml, "SetIdentifier")}`.trimEnd());
        if (field(xml, "AliasTarget")) aliases++;
        if (action !== "DELETE") checkValues(xml);
        const isLocalAlias = action !== "DELETE" && field(xml, "HostedZoneId") === id;
        if (isLocalAlias && recordsIn(next, field(xml, "DNSName"), type).length === 0)
          throw new Error("the alias's target was not found");
        if (action === "CREATE" && held) throw new Error("the set already exists");
        if (action !== "DELETE")
          checkRouting(
            xml,
            recordsIn(next, name, type).filter((other) => other !== held),
          );
        if (action !== "DELETE") next.set(keyOfSet(xml), xml);
        else if (held && dataOf(held) === dataOf(xml)) next.delete(keyOfSet(xml));
        else throw new Error("the values do not match");
      }
      if (log.length === 0) throw new Error("no changes");
      if (counted.length + aliases > 1000) throw new Error("too many values");
      if (counted.join("").replace(/&\w+;/g, "&").length > 32_000) throw new Error("too many characters");
      sets.clear();
      for (const [key, xml] of next) sets.set(key, xml);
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
    const read = READS.find(([path]) => pathname.includes(path))?.[1] ?? "find";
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
    const [, zoneId] = /\/hostedzone\/(\w+)/.exec(pathname) ?? [];
    const hosted = hostedZones().find(({ id }) => id === zoneId);
    if (zoneId && !hosted) return fail(404, "NoSuchHostedZone", "no hosted zone has that ID");
    const fault = double.fault(operation);
    if (fault === "silence") return;
    if (fault === "cutBefore") return response.destroy();
    if (fault === "page") return response.end("<html><body>Sign in</body></html>");
    if (typeof fault === "object") return fail(fault.status, fault.code, `a test's ${fault.code}`);
    try {
      const answer = serve[operation](searchParams, body, hosted!);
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
