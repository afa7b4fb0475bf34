import type { OutputOf } from "../../api";

export type Setup = OutputOf<"previewZone">["after"];

/** A zone's settings as pairs of a term and its value. */
export function setupFacts({
  email,
  adminGroup,
  shared,
  backendId,
  connection,
  transferConnection,
  schedule,
}: Setup) {
  const describe = (side: Setup["connection"]) =>
    side &&
    `${side.primaryServer}${side.keyName && ` with the key ${side.keyName} (${side.algorithm.toLowerCase()})`}`;
  const facts: [string, string | undefined][] = [
    ["Email", email || "None"],
    ["Admin group", adminGroup ?? "None"],
    ["Sharing", shared ? "Shared" : "Private"],
    ["Backend", backendId],
    ["Own server", describe(connection)],
    ["Transfers from", describe(transferConnection)],
    ["Sync schedule", schedule ?? "None"],
  ];
  return facts.filter(([, value]) => value !== undefined);
}

export function setupLines(setup: Setup | undefined): string[] {
  return setup ? setupFacts(setup).map(([term, value]) => `${term}: ${value}`) : [];
}
