import fc from "fast-check";
import { DOORS } from "../columns";
import { create, find, remove, setsOf, update } from "../sets";
import { GROUP_OF } from "../world";

const NAMES = ["@", "www", "lab", "db.lab", "a.db.lab", "dev", "a.dev", "*", "*.lab", "*.dev"];
const TYPES = ["A", "TXT", "CNAME", "NS", "DNAME"];

/** What is asked of a zone: all that an edit may name, and more that none does. */
export const QUESTIONS = [
  ...NAMES,
  "ns1",
  "key",
  "key.lab",
  "key.db.lab",
  "key.dev",
  "key.www",
  "x.y.lab",
].flatMap((name) => [...TYPES, "MX"].map((type) => ({ name, type })));

const MASKS = [
  "@",
  "www",
  "lab",
  "[*]",
  "key",
  "*dev*",
  "*.lab",
  "(.*\\.)?lab",
  "DB\\.lab",
  "key\\..*",
  "[a-z]+",
];
const PROTECTABLE = ["www", "db.lab", "key", "key.lab", "a.dev"];
const USERS = ["alice", "bob"];

const weighted = (weights) =>
  fc.oneof(...Object.entries(weights).map(([value, weight]) => ({ weight, arbitrary: fc.constant(value) })));
const sometimes = (arbitrary) => fc.oneof(fc.constant(undefined), arbitrary);

const aclRule = fc
  .record({
    accessLevel: weighted({ NoAccess: 3, Read: 2, Write: 2, Delete: 1 }),
    subject: fc.constantFrom({}, ...USERS.map((user) => ({ user })), { group: "red" }, { group: "blue" }),
    recordMask: sometimes(fc.constantFrom(...MASKS)),
    recordTypes: sometimes(fc.subarray(TYPES, { minLength: 1, maxLength: 3 })),
  })
  .map(({ subject, ...rule }) => ({ ...subject, ...rule }));

/** Most zones grant widely, so that the other rules are the holes that a capture could slip through. */
const acl = fc
  .tuple(
    fc.constantFrom(
      {},
      { group: "red" },
      { recordTypes: ["CNAME", "NS", "DNAME"] },
      { recordMask: "[a-z]+|[*].*" },
    ),
    fc.array(aclRule, { minLength: 2, maxLength: 7 }),
  )
  .map(([wide, rules]) => {
    const keyOf = ({ user, group, recordMask, recordTypes }) =>
      JSON.stringify([user, group, recordMask, recordTypes]);
    return [
      ...new Map([...rules, { accessLevel: "Delete", ...wide }].map((rule) => [keyOf(rule), rule])).values(),
    ];
  });

/** A set that a server would hold. */
const slot = fc
  .record({ name: fc.constantFrom(...NAMES), type: weighted({ A: 2, TXT: 1, CNAME: 2, NS: 2, DNAME: 2 }) })
  .filter(({ name, type }) =>
    name === "@" ? ["A", "TXT"].includes(type) : !(name.startsWith("*") && ["NS", "DNAME"].includes(type)),
  );

const attempt = fc.record({
  as: weighted({ alice: 4, bob: 4, ops: 1 }),
  reader: fc.constantFrom(...USERS),
  slot,
  /** Which live set to edit in place of the slot's. */
  existing: sometimes(fc.nat()),
  deletes: fc.boolean(),
  upperCase: fc.boolean(),
});

/** A zone, and for each door an attempt to edit a copy of it. */
export const trials = fc
  .record({
    shared: weighted({ yes: 1, no: 2 }).map((answer) => answer === "yes"),
    groups: fc.record({ red: fc.subarray(USERS), blue: fc.subarray(USERS) }),
    acl,
    protectedNames: fc.subarray(PROTECTABLE, { maxLength: 1 }),
    sets: fc.array(fc.tuple(slot, fc.constantFrom(undefined, "web", "db")), { minLength: 2, maxLength: 7 }),
    attempts: fc.tuple(...DOORS.map(() => attempt)),
  })
  .map(({ shared, groups, acl, protectedNames, sets, attempts }) => {
    const { live, owned } = recordsOf(sets, shared, protectedNames);
    const before = [
      ...setsOf(live),
      ...Object.entries(owned).flatMap(([ownerGroup, lines]) =>
        setsOf(lines).map((set) => ({ ...set, ownerGroup })),
      ),
    ];
    const storedPolicy = {
      protectedNames: protectedNames.map((name) => `${name}.`.replaceAll(".", "\\.") + "z\\d+\\.test\\."),
    };
    return attempts.map(({ as, reader, ...choices }) => {
      const edit = editOf(choices, before);
      const ownerGroup = shared && !find(before, edit)?.ownerGroup ? GROUP_OF[as] : undefined;
      return {
        shared,
        groups,
        acl,
        protectedNames,
        storedPolicy,
        live,
        owned,
        as,
        reader,
        edits: [edit],
        ownerGroup,
      };
    });
  });

/** Each value can be told from every other of its zone, wherever it is printed. */
function lineOf({ name, type }, serial) {
  const value = { A: `198.51.100.${100 + serial}`, TXT: `mark${100 + serial}` }[type];
  return `${name} ${type} ${value ?? `mark${100 + serial}.example.net.`}`;
}

export const clash = (a, b) => a.name === b.name && a.type !== b.type && [a.type, b.type].includes("CNAME");

function recordsOf(sets, shared, protectedNames) {
  const [slots, live, owned] = [[], [], {}];
  for (const [slot, group] of sets) {
    if (find(slots, slot) || slots.some((other) => clash(slot, other))) continue;
    // Owned sets are made by a batch of the operator's, who may not touch or hide a protected name either.
    const isOwned =
      shared && group && !["NS", "DNAME"].includes(slot.type) && !protectedNames.includes(slot.name);
    (isOwned ? (owned[group] ??= []) : live).push(lineOf(slot, slots.push(slot)));
  }
  return { live, owned };
}

function editOf({ slot, existing, deletes, upperCase }, sets) {
  const { name, type } = existing === undefined ? slot : sets[existing % sets.length];
  const typed = { name: upperCase ? name.toUpperCase() : name, type };
  if (!find(sets, typed)) return create(lineOf(typed, 99));
  return deletes ? remove(`${typed.name} ${type}`) : update(lineOf(typed, 99));
}
