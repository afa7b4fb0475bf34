import { getServers } from "node:dns";
import { z } from "zod";
import { atProperty, UserError } from "../base/problems";
import { lookUp } from "../dns/lookup";
import { parseName } from "../dns/name";
import { parseType } from "../dns/record-type";
import { parseAddress, reverseName } from "../dns/reverse";
import { parseServerAddress } from "../dns/server-address";
import { serialOf } from "../dns/types/soa";
import { aclRuleSchema, groupSchema, settingsOf, zoneSettingsSchema } from "../model/governance";
import { parseOwnerName, spellValues } from "../model/spelling";
import { parseInputs } from "./inputs";
import { spellZone, zoneNameIn } from "./kinds/resource";
import { spellRecord } from "./kinds/zone-records";
import type { Session } from "./session";
import { backend, optionsShape, type Shape, zoneName } from "./shapes";
import type { Values } from "./values";

export interface ProviderFunction {
  readonly shape: Pick<Shape, "name" | "description" | "inputs"> & { readonly outputs: z.ZodObject };
  call(values: Values, session: Session): Promise<Values>;
}

function define<Inputs extends z.ZodObject, Outputs extends z.ZodObject>(
  name: string,
  description: string,
  inputs: Inputs,
  outputs: Outputs,
  run: (args: z.output<Inputs>, session: Session) => Promise<z.output<Outputs>>,
): ProviderFunction {
  const call = (values: Values, session: Session) =>
    run(parseInputs(inputs, values) as z.output<Inputs>, session);
  return { shape: { name, description, inputs, outputs }, call };
}

const text = z.string().min(1);
const ttl = z.int().describe("How long resolvers may cache it, in seconds.");
const values = z.array(z.string()).describe("Each record's data, as a `RecordSet` takes it.");
const fqdn = text.describe("The absolute name, in lower case and with a final dot.");
const type = text.describe("The type, such as A or MX.");
const groupName = text.describe("The group's name.");

const getGroup = define(
  "getGroup",
  "Reads a group from the store.",
  z.strictObject({ name: groupName }),
  groupSchema.extend({
    name: groupName,
    members: z.array(text).describe("The users in the group, admins included."),
  }),
  async ({ name }, { service }) => {
    const known = await service.group(name);
    if (!known) throw notFound("GroupDoesNotExist", `the store has no group ${name}`, "name");
    return { ...known.group };
  },
);

const getZone = define(
  "getZone",
  "Reads a zone's settings and rules from the store, and its serial and name servers from DNS.",
  z.strictObject({ name: zoneName, backend }),
  zoneSettingsSchema.extend({
    name: zoneName,
    backend: text.describe("The backend that serves it."),
    acl: z.array(aclRuleSchema).describe("Its ACL rules."),
    nameServers: z.array(text).describe("The targets of its apex NS set."),
    serial: z.number().describe("The serial of its SOA."),
  }),
  async (args, session) => {
    const { service } = session;
    const view = await session.findZone(zoneNameIn("name", args.name), args.backend);
    const refs = ["SOA", "NS"].map((type) => ({ name: view.name, type }));
    const [live, known, rules] = await Promise.all([
      service.readRecords(view, refs),
      service.zone(view),
      service.rules(view),
    ]);
    const [soa, servers] = refs.map((ref) => live.get(ref));
    if (!soa) throw notFound("ZoneNotServed", `${view.backend} has no zone ${view.name}`, "name");
    return {
      ...settingsOf({ ...known?.zone, mirrorOf: undefined }),
      name: spellZone(view.name),
      backend: view.backend,
      acl: rules.map(({ rule }) => ({ ...rule })),
      nameServers: servers ? spellValues(servers) : [],
      serial: soa.rdata.map(serialOf)[0] ?? 0,
    };
  },
);

const getRecordSets = define(
  "getRecordSets",
  "Reads a zone's live record sets from its backend.",
  z.strictObject({
    zone: zoneName,
    backend,
    name: text.optional().describe("Only the sets of this name."),
    type: text.optional().describe("Only the sets of this type."),
  }),
  z.object({
    recordSets: z
      .array(
        z.object({
          name: text.describe("The name, relative to the zone."),
          fqdn,
          type,
          ttl,
          values,
          ...optionsShape,
        }),
      )
      .describe("The sets that match."),
  }),
  async (args, session) => {
    const view = await session.findZone(zoneNameIn("zone", args.zone), args.backend);
    const name = atProperty("name", () =>
      args.name === undefined ? undefined : parseOwnerName(args.name, view.name),
    );
    const type = atProperty("type", () => args.type && parseType(args.type));
    const live = await session.service.readRecords(view, name && type ? [{ name, type }] : undefined);
    const sets = [...live].filter(
      (set) => set.name === (name ?? set.name) && set.type === (type ?? set.type),
    );
    return {
      recordSets: sets.map((set) => ({
        ttl: set.ttl,
        values: [],
        ...spellRecord(set, view.name),
        fqdn: set.name,
      })),
    };
  },
);

const lookup = define(
  "lookup",
  "Asks DNS for any name, as a client would, following the CNAMEs in the answer.",
  z.strictObject({
    name: text.describe("An absolute name or, for a PTR, an address."),
    type: text.optional().describe("The type; A if left out."),
    server: text
      .optional()
      .describe("The server to ask, as host or host:port; the system's resolver if left out."),
  }),
  z.object({
    fqdn,
    type,
    ttl: ttl.optional(),
    values: values.describe("Each record's data; empty if there is none."),
  }),
  async (args) => {
    const type = atProperty("type", () => parseType(args.type ?? "A"));
    const address = type === "PTR" ? parseAddress(args.name) : undefined;
    const name = address ? reverseName(address) : atProperty("name", () => parseName(args.name));
    const server = atProperty("server", () =>
      parseServerAddress(args.server ?? getServers()[0] ?? "localhost"),
    );
    const set = await lookUp({ name, type }, server);
    return { fqdn: set?.name ?? name, type, ttl: set?.ttl, values: set ? spellValues(set) : [] };
  },
);

export const FUNCTIONS: readonly ProviderFunction[] = [getGroup, getZone, getRecordSets, lookup];

function notFound(code: string, message: string, property: string): UserError {
  return new UserError({
    code,
    message,
    fix: "check the name, and that it is created first",
    place: { property },
  });
}
