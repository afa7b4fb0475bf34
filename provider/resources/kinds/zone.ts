import type { z } from "zod";
import { nameServerOf } from "../../backends/registry";
import { atProperty, UserError } from "../../base/problems";
import type { Name } from "../../dns/name";
import { chooseBackend, isOwnConnection, ownConnection } from "../../model/backend-config";
import { type DeclaredZone, NO_DECLARATIONS } from "../../model/declarations";
import { hasSettings, isMirror, settingsOf } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import { NOBODY } from "../../model/owner";
import { declareMirrors, onlyAMirror, repeatedBackend } from "../../planner/expand/mirrors";
import { formatId } from "../import-id";
import { zoneShape } from "../shapes";
import { changedKeys } from "../values";
import { resolveId, type Resource, spellZone, zoneNameIn } from "./resource";

type Inputs = z.output<typeof zoneShape.inputs>;

export const zone: Resource<Inputs> = {
  shape: zoneShape,
  identity: ["name", "backend"],
  isPrerequisite: true,

  place(inputs, { choices, engine }, kept) {
    if (choices.anyBackend && inputs.manageAcl === "all")
      throw invalid(
        "manageAcl",
        "a server does not tell which of its rules are declared here",
        "leave it out",
      );
    const own = connectionOf(inputs, engine.projectDirectory);
    const stays = kept && !kept.connection && nameOf(kept) === nameOf(inputs) ? kept.backend : undefined;
    const backend =
      own?.backend ?? atProperty("backend", () => chooseBackend(inputs.backend ?? stays, choices));
    const { mirrors = [] } = inputs;
    mirrors.forEach((mirror, index) =>
      atProperty(`mirrors[${index}]`, () => {
        const repeated = repeatedBackend(chooseBackend(mirror, choices), [
          backend,
          ...mirrors.slice(0, index),
        ]);
        if (repeated) throw new UserError(repeated);
      }),
    );
    return { ...inputs, backend };
  },

  declare(inputs, baseDirectory) {
    const declared: DeclaredZone = {
      zone: { name: nameOf(inputs), backend: inputs.backend ?? "", ...settingsOf(inputs) },
      connection: connectionOf(inputs, baseDirectory)?.connection,
      create: inputs.create,
      manageAcl: inputs.manageAcl,
      ptr: inputs.ptr,
    };
    return { ...NO_DECLARATIONS, zones: [declared, ...declareMirrors(declared, inputs.mirrors ?? [])] };
  },

  changes: (olds, news) => changedKeys(meaningOf(olds), meaningOf(news)),

  id: ({ name, backend }) => formatId({ backend, parts: [spellZone(name)] }),

  async find(id, session) {
    const { view, zone: name, backend } = await resolveId(id, "zone", session);
    const known = await session.service.zone(view);
    if (known && isMirror(known.zone)) throw new UserError(onlyAMirror(known.zone));
    const mirrors = (await session.knownMirrors(view.name)).flatMap(({ zone }) =>
      zone.mirrorOf === view.backend ? zone.backend : [],
    );
    if (known)
      return {
        name,
        backend,
        ...settingsOf(known.zone),
        ...connectionsIn(known),
        ...(mirrors.length > 0 && { mirrors }),
      };
    // A zone that only DNS knows has no settings yet.
    return (await session.isServed(view)) ? { name, backend } : undefined;
  },

  async refresh(state, { service }) {
    const view = { name: nameOf(state), backend: state.backend ?? "" };
    const known = await service.zone(view);
    if (!known) return undefined;
    // Rules that have come from elsewhere show as a change of mode, so that the next update removes them.
    const strayed =
      state.manageAcl === "all" && (await service.rules(view)).some(({ owner }) => owner === NOBODY);
    const live: Inputs = strayed ? { ...state, manageAcl: "declared" } : state;
    // Several may declare a zone, and the settings are those of the one that gives some.
    return hasSettings(state) && !isMirror(known.zone) ? { ...live, ...settingsOf(known.zone) } : live;
  },
};

function nameOf({ name }: Inputs): Name {
  return zoneNameIn("name", name);
}

function meaningOf(inputs: Inputs): object {
  const { create = false, manageAcl = "declared", ptr = false } = inputs;
  const mirrors = inputs.mirrors?.toSorted() ?? [];
  return { ...inputs, ...settingsOf(inputs), name: nameOf(inputs), create, manageAcl, ptr, mirrors };
}

function connectionOf(inputs: Inputs, baseDirectory: string) {
  const { backend, connection, transferConnection } = inputs;
  if (!connection && transferConnection) {
    throw invalid("transferConnection", "it needs `connection`", "add that, or set transfer on the backend");
  }
  if (connection && backend !== undefined && !isOwnConnection(backend)) {
    throw invalid("backend", "the zone has both a backend and a `connection`", "keep one");
  }
  return connection && ownConnection(nameOf(inputs), connection, transferConnection, baseDirectory);
}

function connectionsIn({ connection }: KnownZone): Partial<Inputs> {
  const nameServer = nameServerOf(connection);
  if (!nameServer) return {};
  const { server, key, kerberos, tls, transfer } = nameServer;
  return { connection: { server, key, kerberos, tls }, transferConnection: transfer };
}

function invalid(property: string, message: string, fix: string): UserError {
  return new UserError({ code: "InvalidProperty", message, fix, place: { property } });
}
