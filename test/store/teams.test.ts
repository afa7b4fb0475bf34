import { FORMATS } from "../../provider/doors/cli/options";
import { freshKey, startBind } from "../support/bind";
import { cliProcess } from "../support/cli";
import { scratch } from "../support/scratch";
import { open, STORE_KINDS } from "./fixtures";

const ZONES = ["one.test", "two.test"];
const ownKey = freshKey("own");
let bind;
beforeEach(async () => {
  bind = await startBind({ zones: ZONES, keys: [ownKey] });
});
afterEach(() => bind.stop());

function project(store, manifest) {
  const cwd = scratch({ "dnsform.yaml": JSON.stringify({ backends: { bind: bind.backend }, ...manifest }) });
  const env = { DNSFORM_STORE: store, DNSFORM_ENCRYPTION_KEY: "a long text for this test" };
  return (...args) => cliProcess(args, { cwd, env });
}

describe.each(STORE_KINDS)("teams that share a $kind store", ({ newLocation, dump }) => {
  test("eight applies at once lose no write, and history matches DNS", async () => {
    const store = await newLocation();
    const teams = [1, 2, 3, 4, 5, 6, 7, 8];
    const runs = teams.map((n) => {
      const records = { [`team${n}`]: { A: `192.0.2.${n}` }, [`api${n}`]: { A: `198.51.100.${n}` } };
      const zones = (n % 2 ? ZONES : ZONES.toReversed()).map((zone) => [zone, { ttl: 60, records }]);
      return project(store, { owner: `team${n}`, zones: Object.fromEntries(zones) });
    });
    const transfer = async () => (await Promise.all(ZONES.map((zone) => bind.axfr(zone)))).flat().sort();
    const seeded = await transfer();

    const results = await Promise.all(runs.map((run) => run("apply", "--yes")));
    expect(results.filter(({ status }) => status !== 0)).toEqual([]);
    const declared = ZONES.flatMap((zone) =>
      teams.flatMap((n) => [`team${n}.${zone}. 60 A 192.0.2.${n}`, `api${n}.${zone}. 60 A 198.51.100.${n}`]),
    );
    const live = await transfer();
    expect(live).toEqual([...seeded, ...declared].sort());

    const history = await runs[0]("history", "--format", "json", "--limit", "1000");
    expect(history).toMatchObject({ status: 0, stderr: "" });
    const { changes } = JSON.parse(history.stdout);
    expect(new Set(changes.map(({ status }) => status))).toEqual(new Set(["Complete"]));
    const sets = changes.filter(({ kind }) => kind === "recordSet");
    const recorded = sets.flatMap(({ name, type, after }) =>
      after.values.map((value) => `${name.replace(/\.?$/, ".")} ${after.ttl} ${type} ${value}`),
    );
    expect([...seeded, ...recorded].sort()).toEqual(live);
    expect(new Set(sets.map(({ batch }) => batch)).size).toBe(8);

    const reader = await open(store);
    const known = await reader.zones();
    const owners = teams.map((n) => `team${n}`);
    expect(known.map(({ declaredBy }) => declaredBy.toSorted())).toEqual([owners, owners]);
    for (const { id } of known) {
      const held = [...(await reader.sets(id))].flatMap(({ owner }) => owner ?? []);
      expect(held.sort()).toEqual([...owners, ...owners].sort());
    }
  });

  test("no secret is in the store, a plan or any output", async () => {
    const store = await newLocation();
    const records = { www: { A: "192.0.2.1" } };
    const withKey = (key) =>
      project(store, {
        owner: "site",
        zones: { "one.test": { records }, "two.test": { connection: { server: bind.server, key }, records } },
      });
    const wrongKey = freshKey("own");
    const run = withKey(ownKey);
    const results = [
      ...(await Promise.all(FORMATS.map((format) => run("plan", "--format", format)))),
      await run("apply", "--yes"),
      ...(await Promise.all([run("drift"), run("history"), run("history", "--format", "json")])),
      await withKey(wrongKey)("apply", "--yes"),
    ];
    expect(results).toMatchObject([...FORMATS.map(() => 0), 0, 0, 0, 0, 1].map((status) => ({ status })));
    expect(await bind.dig("www.two.test", "A")).toEqual(["192.0.2.1"]);

    const stored = await dump(store);
    const printed = results.map(({ stdout, stderr }) => stdout + stderr).join("\n");
    const password = /:(\w+)@/.exec(store)?.slice(1) ?? [];
    const secrets = [...[bind.key, ownKey, wrongKey].flatMap(spellings), ...password];
    for (const text of [stored, printed]) {
      expect(text).toContain("two.test");
      expect(secrets.filter((secret) => text.includes(secret))).toEqual([]);
    }
  });
});

/** The secret's text and its bytes: plain, in hex, and in base64 at each of its three alignments. */
function spellings({ secret }) {
  return [Buffer.from(secret), Buffer.from(secret, "base64")].flatMap((bytes) => [
    bytes.toString("latin1"),
    bytes.toString("hex"),
    bytes.toString("hex").toUpperCase(),
    ...[0, 1, 2].map((skip) => bytes.subarray(skip, skip + 30).toString("base64")),
  ]);
}
