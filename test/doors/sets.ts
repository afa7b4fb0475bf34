export interface RecordSet {
  /** Relative to the zone, whose apex is `@`. */
  readonly name: string;
  readonly type: string;
  readonly records: readonly { ttl: number; value: string }[];
  readonly ownerGroup?: string;
}

export interface Edit extends RecordSet {
  readonly action: "create" | "update" | "delete";
}

const LINE = /^(\S+) (?:(\d+) )?(\S+) ?(.*)$/;

/** Reads lines such as `www A 192.0.2.1` or `www 60 A 192.0.2.1`. The TTL is 300 if left out. */
export function setsOf(lines: readonly string[]): RecordSet[] {
  const sets = [];
  for (const line of lines) {
    const [, name, ttl = 300, type, value] = LINE.exec(line);
    if (!find(sets, { name, type })) sets.push({ name, type, records: [] });
    if (value) find(sets, { name, type }).records.push({ ttl: Number(ttl), value });
  }
  return sets;
}

export const create = (...lines): Edit => ({ action: "create", ...setsOf(lines)[0] });
export const update = (...lines): Edit => ({ action: "update", ...setsOf(lines)[0] });
/** Takes a name and a type: `www A`. */
export const remove = (line): Edit => ({ action: "delete", ...setsOf([line])[0] });

export function find(sets, { name, type }) {
  return sets.find((set) => set.name.toLowerCase() === name.toLowerCase() && set.type === type);
}

export function afterEdits(sets, edits) {
  return [...sets.filter((set) => !find(edits, set)), ...edits.filter(writes)];
}

export const writes = (edit) => edit.action !== "delete";
export const ttlOf = (set) => set.records[0].ttl;
export const valuesOf = (set) => set.records.map(({ value }) => value);
export const absolute = (name, zone) => (name === "@" ? `${zone}.` : `${name}.${zone}.`);

/** Master-file lines. A set has the TTL of its first record. */
export function linesOf(sets, zone) {
  return sets.flatMap((set) =>
    valuesOf(set).map((value) => `${absolute(set.name, zone)} ${ttlOf(set)} ${set.type} ${value}`),
  );
}

/** Without what dig may spell otherwise: order, case and quotes. */
export const comparable = (lines) => lines.map((line) => line.toLowerCase().replaceAll('"', "")).sort();
