import { PassThrough } from "node:stream";
import { runProgram } from "../../../provider/doors/cli/program";
import { cli } from "../../support/cli";
import { OPERATOR } from "../row";
import { absolute, ttlOf, valuesOf } from "../sets";
import { codeOf } from "../wording";
import { applied, refused } from "./door";

/** A team's manifest declares only what the row edits, so a row that deletes may empty it. */
export const CONSENT = ["--allow-mass-delete"];

export const actingAs = (user) => (user === OPERATOR ? [] : ["--as", user]);

/** Writes the manifest of the user's team, which declares these sets and nothing else of the zone. */
export function teamManifest({ world, zone, ptrs, row }, sets, more = { backends: world.backends }) {
  const records = {};
  for (const set of sets) {
    const declared = {
      ttl: ttlOf(set),
      values: valuesOf(set),
      ownerGroup: set.ownerGroup,
      ...(row?.others && { exclusive: false }),
    };
    records[set.name] = { ...records[set.name], [set.type]: declared };
  }
  return world.write({
    owner: `team-${zone}`,
    policy: world.policy,
    zones: { [zone]: { records, ptr: ptrs && true }, ...(ptrs && { [ptrs.zone]: {} }) },
    ...more,
  });
}

/** The edits as single changes. `spell` gives a door's own fields for an edit, with or without one of its values. */
export function singleChanges({ edits, zone }, spell) {
  return edits.flatMap((edit) => {
    const subject = { inputName: absolute(edit.name, zone), type: edit.type };
    const deletion = { changeType: "DeleteRecordSet", ...subject, ...spell(edit) };
    const adds = edit.records.map(({ ttl, value }) => ({
      changeType: "Add",
      ...subject,
      ttl,
      ...spell(edit, value),
    }));
    return edit.action === "create" ? adds : [deletion, ...adds];
  });
}

/** Runs a command that shows its plan and asks. The cell's `meanwhile` happens before the user says yes. */
export async function approve(cell, args, env = {}) {
  if (!cell.row.meanwhile) return cli([...args, "--format", "json", "--yes"], { env });
  const [stdin, stdout, stderr] = [0, 1, 2].map(() => new PassThrough());
  const printed = { stdout: "", stderr: "" };
  let answered;
  stdout.on("data", (text) => (printed.stdout += text));
  stderr.on("data", (text) => {
    printed.stderr += String(text).replace("[y/N] ", "[y/N] y\n");
    if (String(text).includes("[y/N]")) answered = cell.meanwhile().finally(() => stdin.end("y\n"));
  });
  const terminal = { stdin: Object.assign(stdin, { isTTY: true }), stdout, stderr, env };
  const status = await runProgram([...args, "--format", "json"], terminal);
  await answered;
  return { status, ...printed };
}

/** What a plan refuses has its code in the JSON. What fails later is only text. */
export function outcomeOf({ status, stdout, stderr }, earlier = "") {
  const shown = earlier + stdout + stderr;
  if (status === 0) return applied(shown);
  if (status !== 1) throw new Error(`exit status ${status}\n${shown}`);
  const codes = JSON.parse(stdout || "{}").errors?.map(({ code }) => code);
  return refused(codes ?? (stderr.match(/^error: .*/gm) ?? []).map(codeOf), shown);
}
