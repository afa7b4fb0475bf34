import { startBind } from "../support/bind";
import { scratch } from "../support/scratch";
import { secret, startPlugin } from "./client";
import { resource, yamlStack } from "./yaml-stack";

const reverseOf = (n) => `${n}.0.10.in-addr.arpa`;
let bind;
beforeAll(async () => {
  const zones = ["example.test", ...[1, 2, 3, 4].map(reverseOf)];
  bind = await startBind({ zones: Object.fromEntries(zones.map((zone) => [zone, ""])) });
});
afterAll(() => bind.stop());

const ptrs = async (n) =>
  (await bind.axfr(reverseOf(n)))
    .filter((line) => line.includes(" PTR "))
    .map((line) => line.replace(/\..* PTR (\w+).*/, " $1"))
    .sort();
const address = (name, values) => ({ zone: "example.test", name, type: "A", values, ptr: true });
/** A run on a machine with an empty store. */
const run = () => startPlugin(scratch(), { backends: { bind: bind.backend } });

test("a RecordSet's state carries its PTR through drift, a move and its delete, on empty stores", async () => {
  let plugin = await run();
  await expect(plugin.create("RecordSet", "www", address("www", "10.0.1.1"))).rejects.toThrow(
    /no reverse zone holds 10.0.1.1.*as a Zone.*or set ptr: false/,
  );
  await plugin.create("Zone", "reverse", { name: reverseOf(1) });
  let www = await plugin.create("RecordSet", "www", address("www", secret("10.0.1.1")));
  expect(www.outputs.ptrs).toEqual(secret([expect.objectContaining({ values: ["www.example.test."] })]));
  await expect(plugin.create("RecordSet", "db", address("db", "10.0.1.1"))).rejects.toThrow(
    /declared by the resource "www" too.*ptr: false.*own address/,
  );

  plugin = await run();
  expect(await plugin.diff(await plugin.read(www))).toEqual({});
  await bind.nsupdate(
    reverseOf(1),
    `delete 1.${reverseOf(1)}. PTR`,
    `add 1.${reverseOf(1)}. 60 PTR db.test.`,
  );
  plugin = await run();
  www = await plugin.read(www);
  expect(await plugin.diff(www)).toEqual({ values: "UPDATE" });
  www = await plugin.update(www, {});
  expect(await ptrs(1)).toEqual(["1 www"]);

  www = await (await run()).update(www, { values: ["10.0.1.2", "10.0.1.3"] });
  expect(await ptrs(1)).toEqual(["2 www", "3 www"]);
  plugin = await run();
  expect(await plugin.diff(www, { ptr: false })).toEqual({ ptr: "UPDATE" });
  www = await plugin.update(www, { ptr: false });
  expect(await ptrs(1)).toEqual([]);
  await (await run()).delete(www);
});

test("a RecordSet whose set has gone stays in the state until its PTRs go too", async () => {
  let plugin = await run();
  await plugin.create("Zone", "reverse", { name: reverseOf(3) });
  let lost = await plugin.create("RecordSet", "lost", address("lost", "10.0.3.1"));
  const lose = async () => {
    await bind.nsupdate("example.test", "delete lost.example.test A");
    plugin = await run();
    lost = await plugin.read(lost);
  };
  await lose();
  expect(await plugin.diff(lost)).toEqual({ values: "UPDATE" });
  lost = await plugin.update(lost, { values: ["10.0.3.2"] });
  expect([await bind.dig("lost.example.test", "A"), await ptrs(3)]).toEqual([["10.0.3.2"], ["2 lost"]]);
  expect(await plugin.diff(lost)).toEqual({});

  await lose();
  await bind.nsupdate("example.test", "add lost.example.test 3600 A 10.0.3.2");
  await (await run()).delete(lost);
  expect([await bind.dig("lost.example.test", "A"), await ptrs(3)]).toEqual([["10.0.3.2"], []]);
  expect(await (await run()).read(lost)).toBeUndefined();
});

test("a Zone's ptr is the default of its records, even in a run that has not heard of the Zone", async () => {
  let plugin = await run();
  await plugin.create("Zone", "reverse", { name: reverseOf(4) });
  const zone = await plugin.create("Zone", "zone", { name: "example.test", ptr: true });
  const item = (name, host, more?) => ({ name, type: "A", values: [`10.0.4.${host}`], ...more });
  let one = await plugin.create("RecordSet", "one", { zone: "example.test", ...item("one", 1) });
  const records = [item("two", 2), item("off", 3, { ptr: false }), item("*.any", 4)];
  await plugin.create("ZoneRecords", "list", { zone: "example.test", records });
  expect(await ptrs(4)).toEqual(["1 one", "2 two"]);

  plugin = await run();
  expect(await plugin.diff(one)).toEqual({});
  one = await plugin.update(one, { values: ["10.0.4.5"] });
  expect(await ptrs(4)).toEqual(["2 two", "5 one"]);

  plugin = await run();
  await plugin.check("Zone", { name: "example.test" }, "zone");
  expect(await plugin.diff(zone, { ptr: false })).toEqual({ ptr: "UPDATE" });
  expect(await plugin.diff(one)).toEqual({ values: "UPDATE" });
  await plugin.update(one, {});
  expect(await ptrs(4)).toEqual(["2 two"]);
});

test("on the engine, PTRs survive manage: all, a rename and a swap of addresses", async () => {
  const stack = await yamlStack(bind.backend);
  const after = { dependsOn: ["${reverse}"] };
  const program = (one, listed) => ({
    reverse: resource("Zone", { name: reverseOf(2) }),
    all: resource("ZoneRecords", {
      zone: "${reverse.name}",
      records: [],
      manage: "all",
      ignore: [{ name: "ns1" }],
    }),
    one: resource("RecordSet", address(...one), after),
    list: resource(
      "ZoneRecords",
      {
        zone: "example.test",
        ptr: true,
        records: listed.map(([name, values]) => ({ name, type: "A", values })),
      },
      after,
    ),
  });
  await stack.deploy(
    program(
      ["a", "10.0.2.1"],
      [
        ["b", "10.0.2.2"],
        ["c", "10.0.2.3"],
        ["*.w", "10.0.2.3"],
      ],
    ),
  );
  expect(await ptrs(2)).toEqual(["1 a", "2 b", "3 c"]);
  stack.loseStore();
  await stack.deploy(
    program(
      ["z", "10.0.2.2"],
      [
        ["b", "10.0.2.1"],
        ["*.w", "10.0.2.3"],
      ],
    ),
    "--refresh",
  );
  expect(await ptrs(2)).toEqual(["1 b", "2 z"]);
  await stack.destroy();
  expect(await ptrs(2)).toEqual([]);
});
