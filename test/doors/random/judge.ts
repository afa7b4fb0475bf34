import { afterEdits, find, valuesOf, writes } from "../sets";
import { ADMIN_GROUP, GROUP_OF } from "../world";
import { atLeast, rightsOf } from "./acl";
import { answerTo } from "./resolver";
import { clash, QUESTIONS } from "./trials";

const FOR_ALL_TYPES = ["CNAME", "NS", "DNAME"];

function rightsIn({ row, zone }, user, sets) {
  const own = Object.entries(GROUP_OF).map(([member, group]) => [group, [member]]);
  const groups = { ...row.groups, ...Object.fromEntries(own) };
  return rightsOf(user, { ...row, zone, groups, adminGroup: ADMIN_GROUP }, sets);
}

const editOf = ({ edits: [edit] }) => ({ ...edit, name: edit.name.toLowerCase() });
const isSet = (set, { name, type }) => set?.name === name && set.type === type;

/** The rights that the cell's user lacks for taking its zone to `after`. */
export function missingRights(cell, after) {
  const { row, user, before } = cell;
  const edit = editOf(cell);
  const rights = rightsIn(cell, user, before);
  const missing = new Set();
  const need = (level, name, type) => {
    if (!atLeast(rights.level(name, type), level)) missing.add(`${level} on ${name} ${type}`);
  };

  need(writes(edit) ? "Write" : "Delete", edit.name, edit.type);
  if (row.protectedNames.includes(edit.name)) missing.add(`${edit.name} is protected`);
  for (const { name, type } of QUESTIONS) {
    const [was, is] = [before, after].map((sets) => answerTo(name, type, sets)?.name);
    if (was !== is && edit.name.endsWith(`.${name}`) && row.protectedNames.includes(name) && !rights.isAdmin)
      missing.add(`${name} is protected`);
    // Any other answer changes only because a name starts or stops falling under a wildcard, which is no capture.
    const answers = [before, after].some((sets) => isSet(answerTo(name, type, sets), edit));
    if (!answers && !(edit.type === "CNAME" && name === edit.name)) continue;
    need("Write", name, edit.type);
    if (find(before, { name, type })) need("Write", name, type);
    if (FOR_ALL_TYPES.includes(edit.type) && rights.withholds(name, edit.type, type))
      missing.add(`${name} ${type} is withheld`);
    const inUse = before.some((set) => set.name === name);
    if (row.protectedNames.includes(name) && (inUse || !rights.isAdmin)) missing.add(`${name} is protected`);
  }
  return [...missing];
}

export const isCapture = ({ name, type }) => name.startsWith("*") || type === "NS" || type === "DNAME";

/**
 * Whether nothing could be said against the edit. A capture covers more names than any list of questions, so only an
 * admin's is certain, and only where nothing is protected.
 */
export function mustApply(cell) {
  const { row, user, before } = cell;
  const edit = editOf(cell);
  const rights = rightsIn(cell, user, before);
  if (before.some((set) => clash(set, edit))) return false;
  if (isCapture(edit) && !(rights.isAdmin && row.protectedNames.length === 0)) return false;
  return missingRights(cell, afterEdits(before, [edit])).length === 0;
}

/** The values that the user has had no access to, neither before the cell's edit nor after it. */
export function hiddenValues(cell, user, applied) {
  const states = [cell.before, ...(applied ? [afterEdits(cell.before, cell.edits)] : [])];
  const holders = (set) => states.filter((sets) => find(sets, set));
  const isHidden = (set) =>
    holders(set).every(
      (sets) => rightsIn(cell, user, sets).level(set.name.toLowerCase(), set.type) === "NoAccess",
    );
  const isMarked = (value) => /^mark|^198\./.test(value);
  return [...new Set(states.flat().filter(isHidden).flatMap(valuesOf).filter(isMarked))];
}
