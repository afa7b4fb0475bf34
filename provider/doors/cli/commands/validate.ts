import { loadModules } from "../../../backends/registry";
import { type Problem, problemsOf, throwIfAny, UserError } from "../../../base/problems";
import type { Declarations } from "../../../model/declarations";
import { lintDeclarations } from "../../../model/lint";
import { lintZone } from "../../../model/zone-lint";
import { withoutCopies } from "../../../planner/expand/mirrors";
import { validateDeclarations } from "../../../planner/validate";
import { apexCnameTakers } from "../../../project/apex-cname-takers";
import { checkTrustedModules } from "../../../project/check-trusted-modules";
import type { Manifest } from "../../../project/load";
import { namesEndpoint } from "../../../vinyldns/client/endpoint";
import { jsonFindings } from "../formats/json";
import { loadOwnManifest } from "../manifest";
import { EXIT, type ExitStatus, type ProjectOptions } from "../options";
import { counted, printable } from "../printable";
import type { Terminal } from "../terminal";

interface ValidateOptions extends ProjectOptions {
  readonly previous?: string;
  readonly detailedExitcode?: boolean;
}

interface Examined {
  readonly declared?: Declarations;
  readonly errors: Problem[];
  readonly notes?: readonly Problem[];
  /** Whether it means the same as the previous manifest. */
  readonly same?: boolean;
}

export async function validate(options: ValidateOptions, { out, err, env }: Terminal): Promise<ExitStatus> {
  const { file, format, endpoint, previous, detailedExitcode } = options;
  if (detailedExitcode && previous === undefined) {
    const message = "there is nothing to compare the manifest with";
    throw new UserError({ code: "InvalidValue", message, fix: "add --previous" });
  }
  const examined = examine(options, namesEndpoint({ endpoint }, env));
  const {
    declared,
    errors,
    notes = [],
    same,
  } = await examined.catch((error: unknown): Examined => ({ errors: problemsOf(error) }));
  const warnings = declared
    ? [
        ...notes,
        ...lintDeclarations(withoutCopies(declared)),
        ...withoutCopies(declared).records.flatMap((records) => lintZone(records)),
      ]
    : [];
  if (format === "json") await out.print(jsonFindings(errors, warnings));
  await err.report("warning", warnings);
  throwIfAny(errors);
  if (declared && format === "text") {
    const comparison =
      previous === undefined
        ? []
        : [`It ${same ? "means the same as" : "differs from"} ${printable(previous)}.`];
    await out.print([`${printable(file)} is valid: ${inventory(withoutCopies(declared))}.`, ...comparison]);
  }
  return detailedExitcode && !same ? EXIT.differences : EXIT.fine;
}

async function examine({ file, policyFrom, previous }: ValidateOptions, remote: boolean): Promise<Examined> {
  const trusted =
    policyFrom === undefined
      ? undefined
      : await (await import("../../../project/load-trusted")).loadTrusted(policyFrom, file);
  const manifest = loadOwnManifest(file, trusted, remote);
  const { declared } = manifest;
  if (trusted) checkTrustedModules(trusted, manifest);
  // Pipelines compare a change that nobody has reviewed with `--previous`, and must run none of its code.
  const loadsNone = remote || (previous !== undefined && !trusted);
  const moduleErrors = loadsNone ? [] : await loadModules(manifest.backends).then(() => [], problemsOf);
  const comparison = previous === undefined ? {} : await compare(manifest, previous, trusted);
  const errors = validateDeclarations(declared, await apexCnameTakers(declared, manifest));
  return { declared, errors: [...moduleErrors, ...errors], ...comparison };
}

async function compare(manifest: Manifest, previous: string, trusted?: Manifest) {
  const [{ loadPrevious }, { sameManifest }] = await Promise.all([
    import("../../../project/load-previous"),
    import("../../../project/same-manifest"),
  ]);
  const earlier = await loadPrevious(previous, manifest, trusted);
  return { notes: earlier.warnings, same: earlier.manifest && sameManifest(earlier.manifest, manifest) };
}

function inventory({ zones, records, groups, aclRules }: Declarations): string {
  const sets = records.reduce((sum, zone) => sum + zone.sets.size, 0);
  const parts = [counted(zones.length, "zone"), counted(sets, "record set")];
  if (groups.length > 0) parts.push(counted(groups.length, "group"));
  if (aclRules.length > 0) parts.push(counted(aclRules.length, "ACL rule"));
  return parts.join(", ");
}
