import { type Bind, startBind } from "../support/bind";
import { EVERY_TYPE } from "../support/every-type";
import { project } from "./project";

const ZONE = "example.test";

let bind: Bind;
beforeAll(async () => (bind = await startBind({ zones: [ZONE] })));
afterAll(() => bind.stop());

const manifest = (records: object) => ({ backends: { bind: bind.backend }, zones: { [ZONE]: { records } } });

function everyType(ttl: number) {
  const records = {};
  for (const { name, type, values } of EVERY_TYPE) (records[name] ??= {})[type] = { ttl, values };
  return manifest(records);
}

/** A transfer also shows what lies at a delegation. Digests are compared without the spaces that dig may add. */
async function expectServed(ttl: number, others: string[]) {
  const declared = EVERY_TYPE.flatMap(({ name, type, values }) =>
    values.map((value) => `${name}.${ZONE}. ${ttl} ${type} ${value}`),
  );
  const joined = (lines: string[]) => lines.map((line) => line.replace(/(?<=[0-9A-F]{56}) /, "")).sort();
  expect(joined(await bind.axfr(ZONE))).toEqual(joined([...others, ...declared]));
}

test("every type is created, updated, repaired and removed", async () => {
  const others = await bind.axfr(ZONE);
  const dns = project(everyType(300));
  await dns.apply();
  await expectServed(300, others);
  expect(await dns.changes()).toEqual([]);

  await dns.apply(everyType(60));
  await expectServed(60, others);
  expect(await dns.changes()).toEqual([]);

  await bind.nsupdate(ZONE, ...EVERY_TYPE.map(({ name, type }) => `delete ${name}.${ZONE} ${type}`));
  const drift = await dns.run("drift");
  expect(drift.status).toBe(2);
  for (const { name, type } of EVERY_TYPE)
    expect(drift.stdout).toMatch(new RegExp(` ${name}.${ZONE}. +${type} `));
  await dns.apply(everyType(60));
  await expectServed(60, others);
  expect((await dns.run("drift")).status).toBe(0);

  await dns.apply(manifest({}), "--allow-mass-delete");
  expect(await bind.axfr(ZONE)).toEqual(others);
});

test("an SOA edit takes the next serial, whatever serial is declared", async () => {
  const serial = await bind.serial(ZONE);
  const dns = project(manifest({ "@": { SOA: "ns1 dns.example.net. 1 1h 600 1w 60" } }));
  await dns.apply();
  expect(await bind.dig(ZONE, "SOA")).toEqual([
    `ns1.${ZONE}. dns.example.net. ${serial + 1} 3600 600 604800 60`,
  ]);
  expect(await dns.changes()).toEqual([]);
});
