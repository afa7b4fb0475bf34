import { describeProblem, messageOf, type Problem, UserError } from "../../../base/problems";
import type { Redactor } from "../../../resources/redactor";
import { printable } from "../../cli/printable";
import type { Block } from "../schema";
import { respell, respellPath } from "../schema-wording";
import type { Diagnostic, Step } from "./messages";
import { withRecordKeys } from "./record-map";

const SEVERITIES = { error: 1, warning: 2 };
/** Terraform prints each with a piece of the source. */
const MOST_SHOWN = 20;

/** What a call's problems are about. */
export interface Subject {
  readonly block?: Block;
  /** The keys of `records`, where that is a map. */
  readonly keys?: readonly string[];
}

export function toDiagnostics(
  severity: keyof typeof SEVERITIES,
  problems: readonly Problem[],
  { block, keys }: Subject,
  redactor: Redactor,
): Diagnostic[] {
  const shown = problems.slice(0, MOST_SHOWN);
  if (problems.length > MOST_SHOWN)
    shown.push({ code: "MoreProblems", message: `and ${problems.length - MOST_SHOWN} more` });

  // Secrets go first, while they are still spelt as they were given.
  const worded = (text: string) => respell(redactor.redact(text));
  const shownAs = (text: string) => withRecordKeys(text, keys).split("\n").map(printable).join("\n");
  return shown.map(({ code, message, fix, place }) => {
    const path = block && place && "property" in place ? respellPath(place.property, block) : undefined;
    const where = path ? { property: redactor.redact(path) } : place;
    return {
      severity: SEVERITIES[severity],
      summary: shownAs(describeProblem({ code, message: worded(message), place: where })),
      detail: capitalised(shownAs(worded(fix ?? ""))),
      attribute: block && path ? pointerTo(path, block, keys) : undefined,
    };
  });
}

/** The problems of any error. A bug's stack goes to Terraform's debug log. */
export function problemsIn(error: unknown, redactor: Redactor): readonly Problem[] {
  if (error instanceof UserError) return error.problems;
  if (error instanceof Error) process.stderr.write(`${redactor.redact(error.stack ?? "")}\n`);
  const fix = "report it, with what a run with TF_LOG_PROVIDER=debug prints";
  return [{ code: "Bug", message: `dnsform has a bug: ${messageOf(error)}`, fix }];
}

/** A command or an attribute's name stays as it is typed. */
function capitalised(text: string): string {
  return text.replace(/^(?!(?:terraform|dnsform) |\w+_)[a-z]/, (first) => first.toUpperCase());
}

/**
 * Terraform finds an attribute and one of its items, and takes a deeper path for blocks. It prints the source that it
 * finds, so an attribute that may spell out a secret is named in the text alone.
 */
function pointerTo(path: string, { attributes }: Block, keys: Subject["keys"]): Diagnostic["attribute"] {
  const [, name, index, key] = /^(\w+)(?:\[(\d+)\]|\.([^.[]+))?/.exec(path) ?? [];
  const attribute = attributes.find((each) => each.name === name);
  if (!attribute || attribute.isSensitive) return undefined;
  const steps: Step[] = [{ attribute: attribute.name }];
  const label = key ?? (name === "records" ? keys?.[Number(index)] : undefined);
  if (label !== undefined) steps.push({ key: label });
  else if (index !== undefined) steps.push({ index: Number(index) });
  return { steps };
}
