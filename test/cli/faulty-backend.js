// A backend whose zone is a JSON file. Without a `fault` it keeps every promise.
const { readFileSync, writeFileSync } = require("node:fs");
const { z } = require("zod");

const keyOf = ({ name, type }) => `${name} ${type}`;
const same = (a, b) => JSON.stringify([a?.ttl, a?.rdata]) === JSON.stringify([b?.ttl, b?.rdata]);

function connect({ file, fault }) {
  const load = () => new Map(JSON.parse(readFileSync(file, "utf8")).map((set) => [keyOf(set), set]));
  const save = (sets) => writeFileSync(file, JSON.stringify([...sets.values()]));

  function change(sets, { name, type, before, after }) {
    const key = keyOf({ name, type });
    const expected = fault === "checks no TTL" && before ? { ...before, ttl: sets.get(key)?.ttl } : before;
    if (fault !== "checks nothing" && !same(sets.get(key), expected))
      throw { outcome: "conflict", problems: [{ code: "Conflict", message: `${key} has changed` }] };
    if (fault === "replaces the name")
      for (const set of sets.values()) if (before && set.name === name) sets.delete(keyOf(set));
    if (fault === "loses a stranger") sets.delete("www.example.test. A");
    if (!after) return void (fault === "ignores deletes" || sets.delete(key));
    if (fault === "writes a stray set" && name.startsWith("*"))
      sets.set("*.example.test. A", { ...after, name: "*.example.test." });
    const ttl =
      fault === (before ? "ignores a new TTL" : "ignores a first TTL") ? (before?.ttl ?? 300) : after.ttl;
    const rdata = after.rdata.map((value) =>
      fault === "mangles text" && type === "TXT" ? value.replace(";", ",") : value,
    );
    sets.set(key, { name, type, ttl, rdata });
  }

  return {
    locate: () => ({ address: file }),
    open: (zone) => ({
      async readZone() {
        const apex = [...load().values()].slice(0, 2).map((set) => ({ ...set, name: zone }));
        if (zone !== "example.test.") return fault === "makes up a missing zone" ? apex : undefined;
        return [...load().values()].slice(0, fault === "reads one page" ? 100 : undefined);
      },
      readSets: async (refs) =>
        [...load().values()].filter(
          (set) => fault !== "ignores wholeNames" || refs.map(keyOf).includes(keyOf(set)),
        ),
      async apply(changes) {
        if (fault === "may not write")
          throw { outcome: "notApplied", problems: [{ code: "AccessDenied", message: "read only" }] };
        const sets = load();
        for (const each of changes) {
          change(sets, each);
          if (fault === "is not atomic") save(sets);
        }
        save(sets);
      },
    }),
  };
}

module.exports = {
  name: "faulty",
  settings: z.object({ file: z.string(), fault: z.string().optional() }),
  abilities: {
    types: ["A", "AAAA", "CNAME", "MX", "NS", "SOA", "TXT"],
    atomicUnit: "all changes to a zone",
    conflictCheck: "values and TTL",
    createsZones: false,
    changesSignedZones: false,
  },
  connect,
};
