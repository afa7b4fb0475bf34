import { type Problem, problemsOf, throwIfAny } from "../../../base/problems";
import type { Declarations } from "../../../model/declarations";
import { lintDeclarations } from "../../../model/lint";
import { lintZone } from "../../../model/zone-lint";
import { validateDeclarations } from "../../../planner/validate";
import { loadManifest } from "../../../project/load";
import { namesEndpoint } from "../../../vinyldns/client/endpoint";
import { jsonFindings } from "../formats/json";
import { EXIT, type ExitStatus, type ProjectOptions } from "../options";
import { counted, printable } from "../printable";
import type { Terminal } from "../terminal";

export async function validate(
  { file, format, policyFrom, endpoint }: ProjectOptions,
  { out, err, env }: Terminal,
): Promise<ExitStatus> {
  const { declared, errors } = examine(file, namesEndpoint({ endpoint }, env), policyFrom);
  const warnings = declared
    ? [...lintDeclarations(declared), ...declared.records.flatMap((records) => lintZone(records))]
    : [];
  if (format === "json") await out.print(jsonFindings(errors, warnings));
  await err.report("warning", warnings);
  throwIfAny(errors);
  if (declared && format === "text")
    await out.print([`${printable(file)} is valid: ${inventory(declared)}.`]);
  return EXIT.fine;
}

function examine(
  file: string,
  remote: boolean,
  policyFrom?: string,
): { declared?: Declarations; errors: Problem[] } {
  try {
    const trusted = policyFrom === undefined ? undefined : loadManifest(policyFrom);
    const { declared } = loadManifest(file, trusted, remote);
    return { declared, errors: validateDeclarations(declared) };
  } catch (error) {
    return { errors: problemsOf(error) };
  }
}

function inventory({ zones, records, groups, aclRules }: Declarations): string {
  const sets = records.reduce((sum, zone) => sum + zone.sets.size, 0);
  const parts = [counted(zones.length, "zone"), counted(sets, "record set")];
  if (groups.length > 0) parts.push(counted(groups.length, "group"));
  if (aclRules.length > 0) parts.push(counted(aclRules.length, "ACL rule"));
  return parts.join(", ");
}
