import fc from "fast-check";
import { resource } from "./yaml-stack";

/** A program has at most one set at each name, held by the list or by a resource that comes before or after it. */
export const edits = fc.record({
  kind: fc.constantFrom("change", "remove", "rename", "swap", "swap and rename", "move", "move", "replace"),
  name: fc.constantFrom("a", "b", "c", "d"),
  octet: fc.integer({ min: 1, max: 9 }),
  listed: fc.boolean(),
  order: fc.constantFrom("before", "after", "beside"),
});

/** Any edit of a name that is not there adds it. */
export function applyEdit(program, { kind, name, octet, listed, order }, replaced) {
  const old = program.sets.find((set) => set.name === name);
  const single = { holder: `r${program.made}`, order };
  const inList = { holder: "list", order: undefined };
  const type = old?.type === "A" ? "CNAME" : "A";
  if (old && kind === "replace") replaced.push(old.holder);
  const edited =
    old &&
    {
      change: { ...old, octet },
      remove: [],
      rename: { ...old, ...single, octet },
      swap: { ...old, type },
      "swap and rename": { ...old, ...(listed ? inList : single), type },
      move: { ...old, ...(old.holder === "list" ? single : inList) },
      replace: old,
    }[kind];
  const sets = [
    program.sets.filter((set) => set !== old),
    edited ?? { name, type, octet, ...(listed ? inList : single) },
  ].flat();
  return { ...program, sets, made: program.made + 1 };
}

export const namesOf = (sets, holder) => sets.filter((set) => set.holder === holder).map(({ name }) => name);

const valueOf = ({ type, octet }) => (type === "A" ? `192.0.2.${octet}` : `h${octet}.example.net.`);

export const linesOf = ({ zone, sets }) =>
  sets.map((set) => `${set.name}.${zone}. 3600 ${set.type} ${valueOf(set)}`);

export function toResources({ zone, manage, sets }) {
  const inputs = (set) => ({ name: set.name, type: set.type, values: valueOf(set) });
  const singles = sets.filter(({ holder }) => holder !== "list");
  const list = resource(
    "ZoneRecords",
    {
      zone,
      manage,
      allowMassDelete: true,
      ignore: [{ name: "bystander" }],
      records: sets.filter(({ holder }) => holder === "list").map(inputs),
    },
    { dependsOn: singles.filter(({ order }) => order === "before").map(({ holder }) => `\${${holder}}`) },
  );
  const options = ({ order }) => ({ dependsOn: order === "after" ? ["${list}"] : [] });
  return {
    list,
    ...Object.fromEntries(
      singles.map((set) => [set.holder, resource("RecordSet", { zone, ...inputs(set) }, options(set))]),
    ),
  };
}
