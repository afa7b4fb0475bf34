import { z } from "zod";
import { parseName } from "../../../dns/name";
import { ACCESS_LEVELS } from "../../../model/governance";
import { Refusal } from "../../../server/refusal";
import { canSeeZone, visible } from "../../../server/zones/access";
import type { ZoneChange } from "../../../server/zones/changes";
import { saveZone } from "../../../server/zones/save";
import { abandonZone, addRule, removeRule } from "../../../server/zones/edit";
import { syncZone } from "../../../server/zones/sync";
import { readBody } from "../body";
import { reading, type Request, type Route } from "../route";
import { changeJson, ZONE_LIST_ROUTES, zoneJson } from "./zones-lists";

const MOST_RULES = 1000;

const connection = z.object({
  name: z.string(),
  keyName: z.string(),
  key: z.string(),
  primaryServer: z.string(),
  algorithm: z.string().toUpperCase().default("HMAC-MD5"),
});

const ruleBody = z
  .object({
    accessLevel: z.enum(ACCESS_LEVELS),
    userId: z.string().optional(),
    groupId: z.string().optional(),
    everyone: z.boolean().optional(),
    recordMask: z.string().optional(),
    recordTypes: z.array(z.string()).default([]),
    description: z.string().optional(),
  })
  .refine(
    ({ userId, groupId }) => userId === undefined || groupId === undefined,
    "Cannot specify both a userId and a groupId",
  );

const zoneBody = z.object({
  id: z.string().optional(),
  name: z.string(),
  email: z.string(),
  adminGroupId: z.string(),
  shared: z.boolean().default(false),
  acl: z.object({ rules: z.array(ruleBody).max(MOST_RULES).default([]) }).default({ rules: [] }),
  connection: connection.optional(),
  transferConnection: connection.optional(),
  backendId: z.string().optional(),
  recurrenceSchedule: z.string().optional(),
});

export const ZONE_ROUTES: readonly Route[] = [
  ...ZONE_LIST_ROUTES,
  changing("POST", "/zones", (request) => saveZone(request, readBody("Zone", zoneBody, request.body()))),
  changing("PUT", "/zones/:zone", (request) => {
    const id = request.param("zone");
    const input = readBody("Zone", zoneBody, request.body());
    if ((input.id ?? id) !== id)
      throw new Refusal("invalid", "The zone in the body is not the one in the path");
    return saveZone(request, input, id);
  }),
  changing("DELETE", "/zones/:zone", (request) => abandonZone(request, request.param("zone"))),
  changing("POST", "/zones/:zone/sync", (request) => syncZone(request, request.param("zone"))),
  changing("PUT", "/zones/:zone/acl/rules", (request) =>
    addRule(request, request.param("zone"), readBody("ACLRule", ruleBody, request.body())),
  ),
  changing("DELETE", "/zones/:zone/acl/rules", (request) =>
    removeRule(request, request.param("zone"), readBody("ACLRule", ruleBody, request.body())),
  ),
  {
    method: "GET",
    path: "/zones/:zone",
    handle: reading(async ({ param }, directory, reader) => ({
      zone: await zoneJson(reader, directory, visible(directory, directory.zone(param("zone")))),
    })),
  },
  {
    method: "GET",
    path: "/zones/:zone/details",
    handle: reading(async ({ param }, directory, reader) => {
      const known = visible(directory, directory.zone(param("zone")));
      const { name, email, status, adminGroupId, adminGroupName } = await zoneJson(reader, directory, known);
      return { zone: { name, email, status, adminGroupId, adminGroupName } };
    }),
  },
  {
    method: "GET",
    path: "/zones/name/:name",
    handle: reading(async ({ param }, directory, reader) => {
      const name = parseName(param("name"));
      const views = directory.zones.filter(({ zone }) => zone.name === name);
      const known = views.find((view) => canSeeZone(directory, view)) ?? views[0];
      if (!known) throw new Refusal("missing", `Zone with name ${name} does not exists`);
      return { zone: await zoneJson(reader, directory, visible(directory, known)) };
    }),
  },
  {
    method: "GET",
    path: "/zones/backendids",
    handle: ({ context }) => Promise.resolve([...context.backends.keys()]),
  },
];

/** The change has been carried out by the time of the answer, but clients expect to be told that it is pending. */
function changing(
  method: Route["method"],
  path: string,
  work: (request: Request) => Promise<ZoneChange>,
): Route {
  return {
    method,
    path,
    status: 202,
    handle: async (request) => ({ ...changeJson(await work(request)), status: "Pending" }),
  };
}
