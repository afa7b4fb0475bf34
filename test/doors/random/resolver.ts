import { find, setsOf } from "../sets";

/** Reads what dig shows of a zone. */
export function setsIn(lines, zone) {
  const relative = (name) => (name === `${zone}.` ? "@" : name.slice(0, -`.${zone}.`.length));
  return setsOf(lines.map((line) => line.replace(/^\S+/, relative))).map((set) => ({
    ...set,
    type: set.type.toUpperCase(),
  }));
}

/** The set with which the zone's server answers a question, if any (RFC 1034, 4592 and 6672). No alias is followed. */
export function answerTo(name, type, sets) {
  const path = pathTo(name);
  for (const step of path) {
    const delegation = step !== "@" && find(sets, { name: step, type: "NS" });
    const redirection = step !== name && find(sets, { name: step, type: "DNAME" });
    if (delegation || redirection) return delegation || redirection;
  }
  const encloser = path.findLast((step) => sets.some((set) => pathTo(set.name).includes(step)));
  const source = encloser === name ? name : encloser === "@" ? "*" : `*.${encloser}`;
  return find(sets, { name: source, type }) ?? find(sets, { name: source, type: "CNAME" });
}

/** The names from the apex down to this one. */
export function pathTo(name) {
  const labels = name === "@" ? [] : name.split(".");
  return ["@", ...labels.map((_, index) => labels.slice(-1 - index).join("."))];
}
