import { matchesGlob } from "../../base/glob";
import { ALT, ALT_MATCH, FAIL, FIRST_RUNE, type Instruction, LAST_RUNE, MATCH, programOf } from "./pattern";

const MOST_STATES = 500;
const MOST_GLOBS = 8;

/** Globs in lower case, of which every ASCII text that the pattern matches fits one. Other texts may fit too. */
export function globsOf(source: string): string[] {
  const { start, inst } = programOf(source);
  const globs = new Set<string>();
  const states = new Map([[`${start} `, { at: start, glob: "" }]]);
  for (const { at, glob } of states.values()) {
    if (inst[at]?.op === MATCH) globs.add(glob);
    const longer = (glob + textAt(inst, at)).replace("**", "*");
    for (const next of stepsAfter(inst, at)) states.set(`${next} ${longer}`, { at: next, glob: longer });
    if (states.size > MOST_STATES || globs.size > MOST_GLOBS) return ["*"];
  }
  return [...globs].filter(
    (glob, _, all) => !all.some((other) => other !== glob && matchesGlob(glob, other)),
  );
}

/** What a step adds to a glob: its character, or a star if it has a choice or may be taken again. */
function textAt(inst: readonly Instruction[], at: number): string {
  const { op, runes } = inst[at] as Instruction;
  if (op < FIRST_RUNE || op > LAST_RUNE) return "";
  const [rune = 0] = runes;
  if (runes.length !== 1 || rune > 0x7f) return "*";
  const later = new Set(stepsAfter(inst, at));
  for (const step of later) for (const next of stepsAfter(inst, step)) later.add(next);
  return later.has(at) ? "*" : String.fromCharCode(rune).toLowerCase();
}

function stepsAfter(inst: readonly Instruction[], at: number): number[] {
  const { op, out, arg } = inst[at] as Instruction;
  return op === MATCH || op === FAIL ? [] : op === ALT || op === ALT_MATCH ? [out, arg] : [out];
}
