import { existsSync } from "node:fs";
import { UserError } from "../../../base/problems";
import { namesEndpoint } from "../../../vinyldns/client/endpoint";
import { EXIT, type ExitStatus, type ProjectOptions } from "../options";
import { printable, printableJson } from "../printable";
import { withStore } from "../project";
import type { Terminal } from "../terminal";

interface AccessOptions extends ProjectOptions {
  readonly backend?: string;
}

export async function access(
  options: AccessOptions,
  terminal: Terminal,
  [user = "", name = "", type = ""]: readonly string[],
): Promise<ExitStatus> {
  const { out, err } = terminal;
  const ask = (policyFrom?: string) =>
    withStore({ ...options, policyFrom }, terminal, (service) =>
      service.access(user, { name, type, backend: options.backend }),
    );
  const answer = await ask(options.policyFrom).catch(async (error: unknown) => {
    const unknown =
      error instanceof UserError && error.has("ZoneDiscoveryError") && !namesEndpoint(options, terminal.env);
    if (!unknown || options.policyFrom !== undefined || !existsSync(options.file)) throw error;
    const foreseen = await ask(options.file);
    const message = "the store does not know the zone yet, so this is what the manifest would give";
    await err.report("warning", [{ code: "NotApplied", message }]);
    return foreseen;
  });
  const { zone, level, reason, ...set } = answer;
  await out.print([
    options.format === "json"
      ? printableJson({ version: 1, user, zone: zone.name, backend: zone.backend, ...set, level, reason })
      : `${out.colors.bold(level)}: ${printable(`${user} on ${set.name} ${set.type}, because ${reason}`)}`,
  ]);
  return EXIT.fine;
}
