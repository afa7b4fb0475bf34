import { z } from "zod";
import type { Name } from "../dns/name";
import { type BackendChoices, chooseBackend, ownConnection } from "../model/backend-config";
import { connectionSchema, transferSchema } from "../model/backend-settings/rfc2136";
import type { Declarations, DeclaredRecords, DeclaredRule, DeclaredZone } from "../model/declarations";
import { aclRuleSchema, declareRule, isMirror, type ZoneRef, zoneSettingsSchema } from "../model/governance";
import { parseZoneName } from "../model/spelling";
import { declareMirrors, repeatedBackend } from "../planner/expand/mirrors";
import { conform } from "./conform";
import type { Entry } from "./entry";
import { zoneSchema } from "./schema";
import { checkServers } from "./servers";
import { isMap } from "./yaml/tree";
import { readZoneRecords, type RecordScope } from "./zone-records";

const optionalText = z.string().min(1).optional();
const ZONE_KEYS = Object.keys(zoneSchema.shape);

export interface ManifestScope extends RecordScope {
  /** Absent where the backends have errors, which need not be repeated for each zone. */
  readonly choices?: BackendChoices;
  readonly trusted?: { readonly declared: Declarations; readonly labels: ReadonlyMap<string, ZoneRef> };
}

export interface ReadZone {
  readonly declared: DeclaredZone;
  readonly mirrors: readonly DeclaredZone[];
  readonly rules: readonly DeclaredRule[];
  readonly records: DeclaredRecords;
}

export function readZone(entry: Entry, scope: ManifestScope): ReadZone | undefined {
  const { choices, trusted } = scope;
  if (entry.value !== null && !isMap(entry.value)) {
    return entry.mismatch("a map", "put the zone's settings and records under it");
  }
  entry.allowKeys(ZONE_KEYS);
  const named = conform(optionalText, entry.get("name"));
  const name = (named ? entry.get("name") : entry).attempt(() => parseZoneName(named ?? entry.key));
  const { email, adminGroup, shared } = zoneSettingsSchema.shape;
  const settings = {
    email: conform(email, entry.get("email")),
    adminGroup: conform(adminGroup, entry.get("adminGroup")),
    shared: conform(shared, entry.get("shared")),
  };
  const create = conform(zoneSchema.shape.create, entry.get("create"));
  const manageAcl = conform(zoneSchema.shape.manageAcl, entry.get("manageAcl"));
  if (name === undefined) return undefined;

  // A zone without a backend is in error, and its label stands in so that its records are still checked.
  const vouched = trusted && trustedRoute(entry, name, trusted);
  const { backend = `?${entry.key}`, connection } =
    vouched ?? readRoute(entry, named ? entry.key : name, choices);
  const mirrors = vouched?.mirrors ?? readMirrors(entry.get("mirrors"), backend, choices);
  const zone = { name, backend };
  const rules = entry
    .get("acl")
    .items()
    .flatMap((item) => {
      const input = conform(aclRuleSchema, item);
      const rule = input && item.attempt(() => declareRule(input));
      return rule ? [{ zone, rule, place: item.place() }] : [];
    });
  const declared = { zone: { ...zone, ...settings }, connection, create, manageAcl, place: entry.place() };
  return {
    declared,
    mirrors: declareMirrors(declared, mirrors),
    rules,
    records: { zone, ...readZoneRecords(entry, name, scope) },
  };
}

/** Whatever the zone itself says of its server and its mirrors is passed over. */
function trustedRoute(entry: Entry, name: Name, { declared, labels }: NonNullable<ManifestScope["trusted"]>) {
  const all = declared.zones.filter(({ zone }) => zone.name === name);
  const views = all.filter(({ zone }) => !isMirror(zone));
  const on = (backend: unknown) => views.find(({ zone }) => zone.backend === backend);
  const view =
    views.length === 1 ? views[0] : (on(labels.get(entry.key)?.backend) ?? on(entry.get("backend").value));
  if (!view) return undefined;
  const { backend } = view.zone;
  const mirrors = all.flatMap(({ zone }) => (zone.mirrorOf === backend ? zone.backend : []));
  return { backend, connection: view.connection, mirrors };
}

function readMirrors(entry: Entry, first: string, choices: BackendChoices | undefined): string[] {
  const backends = [first];
  for (const item of entry.items()) {
    const named = conform(z.string().min(1), item);
    const backend = named && choices && item.attempt(() => chooseBackend(named, choices));
    const repeated = backend && repeatedBackend(backend, backends);
    if (repeated) item.report(repeated);
    else if (backend) backends.push(backend);
  }
  return backends.slice(1);
}

function readRoute(
  entry: Entry,
  label: string,
  choices: BackendChoices | undefined,
): Partial<ReturnType<typeof ownConnection>> {
  const [backend, own, transfer] = [
    entry.get("backend"),
    entry.get("connection"),
    entry.get("transferConnection"),
  ];
  const named = conform(optionalText, backend);
  const connection = conform(connectionSchema.optional(), own);
  const transferConnection = conform(transferSchema.optional(), transfer);
  checkServers(own, transfer);

  if (own.value !== undefined) {
    if (named !== undefined) {
      const message = "the zone has both a backend and a connection";
      backend.report({ code: "ConflictingKeys", message, fix: "keep one of them" });
    }
    return connection ? ownConnection(label, connection, transferConnection, entry.directory) : {};
  }
  if (transfer.value !== undefined) {
    const message = "the zone has a transferConnection but no connection";
    transfer.report({ code: "MissingKey", message, fix: "add connection, or set transfer on the backend" });
  }
  if (!choices || (backend.value !== undefined && named === undefined)) return {};
  return { backend: (named ? backend : entry).attempt(() => chooseBackend(named, choices)) };
}
