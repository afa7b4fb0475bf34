import fc from "fast-check";
import { ADDRESSES } from "./estate";

const LABELS = { parent: ["a", "b", "*", "a.lab", "b.lab"], child: ["a", "b"], third: ["a", "b"] };
const ROLES = Object.keys(LABELS);

export const hostsOf = (zones) =>
  ROLES.flatMap((role) => ["a", "b"].map((label) => `${label}.${zones[role].name}`));

/** The records of all three zones, in some order of zones. */
export function manifests(zones) {
  const host = fc.constantFrom(...hostsOf(zones)).map((name) => `${name}.`);
  const sets = fc.oneof(
    { weight: 4, arbitrary: fc.constant([]) },
    { weight: 5, arbitrary: fc.constantFrom(["A 192.0.2.7"], ["A 192.0.2.8"]) },
    { weight: 5, arbitrary: host.map((name) => [`CNAME ${name}`]) },
    { weight: 1, arbitrary: host.map((name) => [`MX 10 ${name}`]) },
    { weight: 1, arbitrary: host.map((name) => ["A 192.0.2.7", `SRV 0 0 1 ${name}`]) },
  );
  const zone = (labels) =>
    fc
      .tuple(...labels.map(() => sets))
      .map((all) => all.flatMap((own, index) => own.map((set) => `${labels[index]} ${set}`)));
  const address = `A ${ADDRESSES[zones.child.server]}`;
  const delegations = fc.constantFrom(
    {},
    {},
    { parent: [`lab NS ns.${zones.child.name}.`, `ns.lab ${address}`] },
    { parent: [`lab NS ns.${zones.third.name}.`], third: [`ns ${address}`] },
  );
  const lines = fc.record(Object.fromEntries(ROLES.map((role) => [role, zone(LABELS[role])])));
  return fc
    .tuple(lines, delegations, fc.shuffledSubarray(ROLES, { minLength: 3 }))
    .map(([own, more, order]) =>
      Object.fromEntries(order.map((role) => [role, [...own[role], ...(more[role] ?? [])]])),
    );
}
