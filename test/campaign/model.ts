// What DNS should hold, worked out without any of dnsform's code. A state maps each name to its sorted dig lines.

export type State = Map<string, string[]>;
export type Random = (below: number) => number;

export const ZONES = ["one.test", "two.test"];
export const NAMES = ZONES.flatMap((zone) => Array.from({ length: 8 }, (_, n) => `h${n}.${zone}.`));

export function randomFrom(seed: number): Random {
  let state = seed;
  return (below) => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), state | 1);
    return (Math.imul(mixed ^ (mixed >>> 14), 0x2c1b3c6d) >>> 8) % below;
  };
}

/** Some names keep what they had. Long texts make a zone's changes take several messages. */
export function nextState(before: State, random: Random): State {
  const ttl = () => [60, 300][random(2)];
  const addresses = (name: string) => {
    const [seconds, first] = [ttl(), random(3)];
    return Array.from({ length: 1 + random(2) }, (_, n) => `${name} ${seconds} A 192.0.2.${first + n + 1}`);
  };
  const text = (name: string) =>
    `${name} ${ttl()} TXT ${Array(random(2) ? 1 : 80)
      .fill(`"${"abc"[random(3)].repeat(250)}"`)
      .join(" ")}`;
  const shapes = [
    (name) => before.get(name) ?? [],
    () => [],
    addresses,
    (name) => [...addresses(name), text(name)],
    (name) => [text(name)],
    (name) => [`${name} ${ttl()} CNAME target${random(2)}.example.`],
  ];
  return new Map(NAMES.map((name) => [name, shapes[random(shapes.length)](name).sort()]));
}

export function zonesOf(state: State): object {
  const zones = Object.fromEntries(ZONES.map((zone) => [zone, { records: {} }]));
  for (const line of [...state.values()].flat()) {
    const [name, ttl, type, ...value] = line.split(" ");
    const types = (zones[name.replace(/^\w+\.|\.$/g, "")].records[name] ??= {});
    (types[type] ??= { ttl: Number(ttl), values: [] }).values.push(value.join(" "));
  }
  return zones;
}

/** The managed part of a transfer. */
export function stateOf(lines: string[]): State {
  return new Map(
    NAMES.map((name) => [
      name,
      lines.filter((line) => line.startsWith(`${name} `) && !line.includes(" HINFO ")),
    ]),
  );
}

/** Replays a history, oldest first. Gives what is wrong with it, where it is to end at `state`. */
export function flawsInHistory(changes, start: State, state: State, tampered?: string): string[] {
  const flaws = changes
    .filter(({ status }) => status === "Pending")
    .map(({ name }) => `${name} is still pending`);
  const linesOf = (name, type, side) =>
    side?.values
      .map(
        (value) =>
          `${name} ${side.ttl} ${type} ${type === "TXT" && !value.startsWith('"') ? `"${value}"` : value}`,
      )
      .sort()
      .join() ?? "";
  for (const name of NAMES.filter((other) => other !== tampered)) {
    for (const type of ["A", "TXT", "CNAME"]) {
      const linesIn = (some: State) =>
        (some.get(name) ?? []).filter((line) => line.split(" ")[2] === type).join();
      let possible = [linesIn(start)];
      for (const change of changes.filter(
        (one) => one.name === name && one.type === type && one.status !== "Failed",
      )) {
        const [before, after] = [change.before, change.after].map((side) => linesOf(name, type, side));
        if (!possible.includes(before))
          flaws.push(`${name} ${type} was changed from something that the history does not lead to`);
        possible = change.status === "Unknown" ? [before, after] : [after];
      }
      if (!possible.includes(linesIn(state)))
        flaws.push(`the history of ${name} ${type} does not end at what DNS has`);
    }
  }
  return flaws;
}
