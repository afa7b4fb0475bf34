import { createHash } from "node:crypto";
import { settingsOf, zoneKey } from "../model/governance";
import type { Manifest } from "./load";

/** The same for two manifests that declare the same, however they spell, order or divide it. No secret goes in. */
export function digestOf({ owner, policy, declared }: Manifest): string {
  const hash = createHash("sha256");
  const add = (title: string, lines: string[]) => {
    hash.update(`${JSON.stringify([title, lines.length])}\n`);
    for (const line of lines.sort()) hash.update(`${line}\n`);
  };
  const { groups, zones, aclRules, records } = declared;
  const facts = [
    { owner, policy },
    ...groups.map(({ group }) => ({ group })),
    ...aclRules.map(({ zone, rule }) => ({ zone, rule })),
    ...zones.map(({ zone, create = false, manageAcl = "declared" }) => ({
      zone: { ...zone, ...settingsOf(zone), create, manageAcl },
    })),
    ...records.map(({ zone, manage, ignoreRules = [] }) => ({ zone, manage, ignoreRules })),
  ];
  add("settings", facts.map(canonical));
  for (const { zone, sets } of records.toSorted((a, b) => (zoneKey(a.zone) < zoneKey(b.zone) ? -1 : 1))) {
    const lines = Array.from(sets, ({ name, type, ttl, rdata, ownerGroup, fixedSplits = [], exclusive }) =>
      JSON.stringify([
        name,
        type,
        ttl,
        rdata,
        ownerGroup,
        fixedSplits.toSorted(),
        ...(exclusive === false ? ["shared"] : []),
      ]),
    );
    add(zoneKey(zone), lines);
  }
  return hash.digest("hex");
}

/** No list or map in a manifest has an order that matters. */
function canonical(value: unknown): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const parts = Array.isArray(value)
    ? value.map(canonical)
    : Object.entries(value).flatMap(([key, field]) =>
        field === undefined ? [] : `${key}:${canonical(field)}`,
      );
  return `(${parts.sort().join()})`;
}
