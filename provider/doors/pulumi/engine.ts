import { randomBytes } from "node:crypto";
import type { Engine } from "../../resources/engine";
import { foresightOf } from "./foresight";
import { explicitName, parseUrn, tenantOf } from "./urn";

type Connection = Pick<Engine, "projectDirectory" | "cancelled" | "warn" | "inform">;

/** A resource's handle is its URN. */
export function pulumiEngine(
  provider: { urn: string; id: string },
  root: string,
  connection: Connection,
): Engine {
  const tenant = tenantOf(provider.urn);
  return {
    ...connection,
    tenant,
    foresight: foresightOf(tenant),
    readState: async () =>
      provider.id ? (await import("./export-state")).exportState(provider, root) : undefined,
    fixes: {
      timedOut: "run again, or raise customTimeouts",
      unknownState: "upgrade pulumi-dnsform, or remove the resource with pulumi state delete and import it",
      otherServer:
        "if it is the same server, run pulumi refresh; else run pulumi state delete, and import it there",
      alreadyExists: (urn, id, stateIsKnown) =>
        `${stateIsKnown ? "" : "if the resource was only renamed, run pulumi up --refresh; else "}set overwrite, or import it: ${importCommand(urn, id, provider.urn)}`,
    },
    newOwnerId: (urn) => `${urn}#${randomBytes(6).toString("hex")}`,
    isSibling: (urn, ownerId) => ownerId.startsWith(parseUrn(urn).stack),
    nameOf: (urn) => parseUrn(urn).name,
  };
}

function importCommand(urn: string, id: string, providerUrn: string): string {
  const { type, name } = parseUrn(urn);
  const provider = explicitName(providerUrn);
  const words = [type, name, id, ...(provider ? ["--provider", `${provider}=${providerUrn}`] : [])];
  return `pulumi import ${words.map(quoteForShell).join(" ")}`;
}

function quoteForShell(word: string): string {
  return /^[\w%+,./:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
