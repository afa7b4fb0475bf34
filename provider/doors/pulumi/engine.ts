import { randomBytes } from "node:crypto";
import type { Engine } from "../../resources/engine";
import { parseUrn } from "./urn";

type Connection = Pick<Engine, "projectDirectory" | "cancelled" | "warn" | "inform">;

/** A resource's handle is its URN. */
export function pulumiEngine(providerUrn: string, connection: Connection): Engine {
  return {
    ...connection,
    fixes: {
      timedOut: "run again, or raise customTimeouts",
      unknownState: "upgrade pulumi-dnsform, or remove the resource with pulumi state delete and import it",
      alreadyExists: (urn, id) =>
        `if the resource was only renamed, run pulumi up --refresh; else set overwrite, or import it: ${importCommand(urn, id, providerUrn)}`,
    },
    newOwnerId: (urn) => `${urn}#${randomBytes(6).toString("hex")}`,
    isSibling: (urn, ownerId) => ownerId.startsWith(parseUrn(urn).stack),
    nameOf: (urn) => parseUrn(urn).name,
  };
}

function importCommand(urn: string, id: string, providerUrn: string): string {
  const { type, name } = parseUrn(urn);
  const provider = parseUrn(providerUrn).name;
  const explicit = provider !== "" && !/^default(?:_\d.*)?$/.test(provider);
  const words = [type, name, id, ...(explicit ? ["--provider", `${provider}=${providerUrn}`] : [])];
  return `pulumi import ${words.map(quoteForShell).join(" ")}`;
}

function quoteForShell(word: string): string {
  return /^[\w%+,./:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
