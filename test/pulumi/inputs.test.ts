import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { formatId, parseId } from "../../provider/resources/import-id";
import { UNKNOWN } from "../../provider/resources/engine";
import { scratch } from "../support/scratch";
import { secret, startPlugin } from "./client";

const zone = "example.test";
const www = { zone, name: "www", type: "A", values: ["192.0.2.1"] };
const key = { name: "deploy", secret: "c2VjcmV0LXNlY3JldA==" };
const backends = { bind: { type: "rfc2136", server: "127.0.0.1:1", key } };

describe("provider config", () => {
  test.each([
    ["an object", backends],
    ["JSON text", JSON.stringify(backends)],
    ["unknown", UNKNOWN],
  ])("accepts backends as %s, and makes them secret", async (_, value) => {
    const plugin = await startPlugin(scratch());
    expect(await plugin.checkConfig({ backends: value, version: "0.1.0" })).toEqual({
      inputs: { backends: secret(value), version: "0.1.0" },
      failures: [],
    });
  });

  test.each([
    [{ backends: JSON.stringify(backends).slice(0, -1) }, /^backends: it is text, but not JSON/],
    [{ backends: { bind: { type: "rfc2136", key } } }, /^backends.bind.server: it is missing/],
    [{ backends: { bind: { type: "bind", key } } }, /^backends.bind.type: .*rfc2136/],
    [{ backends: { bind: { ...backends.bind, key: { secret: key.secret } } } }, /^backends.bind.key.name: /],
    [{ defaultbackend: "bind" }, /no such property/],
  ])("names the fault in %j without quoting a key", async (config, reason) => {
    const { failures } = await (await startPlugin(scratch())).checkConfig(config);
    expect(failures).toEqual([
      { property: expect.not.stringMatching(/^backends/), reason: expect.stringMatching(reason) },
    ]);
    expect(JSON.stringify(failures)).not.toContain(key.secret.slice(0, 8));
  });

  test("a new server replaces nothing, and JSON text equals its object", async () => {
    const plugin = await startPlugin(scratch());
    const moved = { bind: { ...backends.bind, server: "127.0.0.1:2" } };
    expect(await plugin.diffConfig({ backends }, { backends: moved })).toEqual({ backends: "UPDATE" });
    expect(await plugin.diffConfig({ backends }, { backends: JSON.stringify(backends) })).toEqual({});
  });

  test("with no backends, records go to ./zones, and a preview writes nothing", async () => {
    const folder = scratch();
    await (await startPlugin(folder, {})).create("RecordSet", "www", www, true);
    expect(["zones", ".dnsform"].filter((name) => existsSync(join(folder, name)))).toEqual([]);
    await (await startPlugin(folder, {})).create("RecordSet", "www", www);
    expect(readFileSync(join(folder, "zones/example.test.zone"), "utf8")).toMatch(/^www\s.*192\.0\.2\.1$/m);
    expect(existsSync(join(folder, ".dnsform/store.db"))).toBe(true);
  });
});

describe("check", () => {
  test.each([
    ["RecordSet", { ...www, values: ["192.0.2.1", "192.0.2.256"] }, "values", /^values\[1\]: /],
    ["RecordSet", { ...www, values: [] }, "values", /1/],
    ["RecordSet", { ...www, values: true }, "values", /expected array or string/],
    ["RecordSet", { ...www, ttl: "soon" }, "ttl", /soon/],
    ["RecordSet", { ...www, ttl: -1 }, "ttl", /-1/],
    ["RecordSet", { ...www, type: "AA" }, "type", /AA/],
    ["RecordSet", { ...www, name: "www.other.test." }, "name", /outside the zone/],
    ["RecordSet", { ...www, zone: "a..b" }, "zone", /empty label/],
    ["RecordSet", { ...www, name: "@", type: "CNAME", values: "web" }, "", /apex/],
    ["RecordSet", { zone: UNKNOWN, name: "www", values: [UNKNOWN] }, "", /^type: it is missing/],
    ["Group", { name: "web", admins: ["ci"], email: "web" }, "email", /email address/],
    ["AclRule", { zone, accessLevel: "Admin" }, "accessLevel", /Write/],
    ["AclRule", { zone, accessLevel: "Read", group: "web", user: "ci" }, "user", /both/],
    ["Zone", { name: zone, backend: "b", connection: { server: "127.0.0.1" } }, "backend", /both/],
    ["Zone", { name: zone, connection: { key } }, "", /^connection.server: it is missing/],
  ])("%s %j fails", async (type, inputs, property, reason) => {
    const { failures } = await (await startPlugin(scratch(), {})).check(type, inputs);
    expect(failures).toEqual([{ property, reason: expect.stringMatching(reason) }]);
  });

  test("a secret value is neither quoted nor handed to the engine to print", async () => {
    const plugin = await startPlugin(scratch(), {});
    const { failures } = await plugin.check("RecordSet", { ...www, values: [secret("hunter2")] });
    expect(failures).toEqual([{ property: "", reason: expect.stringMatching(/^values\[0\]: .*\[secret\]/) }]);
  });
});

describe("diff", () => {
  const txt = { type: "TXT", values: '"ab" "c"' };
  test.each([
    [{}, { zone: "Example.Test.", name: "WWW.example.test", type: "a", ttl: "1h", values: "192.0.2.1" }, {}],
    [{}, { backend: "files", overwrite: false }, {}],
    [{ type: "AAAA", values: ["2001:db8::a", "::1"] }, { values: ["::1", "2001:0DB8:0:0:0:0:0:0A"] }, {}],
    [{ type: "CNAME", values: "web" }, { values: "Web.Example.Test." }, {}],
    [{ name: "café" }, { name: "xn--caf-dma" }, {}],
    [{ name: 70, type: "TXT", values: 5 }, { name: "70", values: ["5"] }, {}],
    [txt, { values: "abc" }, {}],
    [txt, { values: '"a" "bc"' }, { values: "UPDATE" }],
    [txt, { values: "ABC" }, { values: "UPDATE" }],
    [{}, { ttl: 60, values: ["192.0.2.2"] }, { ttl: "UPDATE", values: "UPDATE" }],
    [{}, { values: [secret("192.0.2.1")] }, { values: "UPDATE" }],
    [{}, { name: "api" }, { name: "UPDATE_REPLACE" }],
    [{}, { backend: "other" }, { backend: "UPDATE_REPLACE" }],
    [{}, { zone: "EXAMPLE.test", values: UNKNOWN }, { values: "UPDATE" }],
    [{}, { zone: UNKNOWN }, { zone: "UPDATE_REPLACE" }],
    [{ ttl: 60 }, { type: "MX", values: UNKNOWN }, { type: "UPDATE_REPLACE", values: "UPDATE" }],
  ])("a record set %j edited to %j gives %j", async (initial, edits, expected) => {
    const plugin = await startPlugin(scratch(), {});
    const resource = await plugin.create("RecordSet", "www", { ...www, ...initial }, true);
    expect(await plugin.diff(resource, edits)).toEqual(expected);
  });

  const group = { name: "web", admins: ["a"], members: ["b", "c"] };
  const rule = { zone, accessLevel: "Read", recordTypes: ["A", "TXT"] };
  test.each([
    ["Group", group, { members: ["c", "a", "b"] }, {}],
    ["Group", group, { email: "web@example.test" }, { email: "ADD" }],
    ["Zone", { name: zone }, { name: "EXAMPLE.test.", shared: false }, {}],
    ["AclRule", rule, { recordTypes: ["txt", "A"] }, {}],
    ["AclRule", rule, { accessLevel: "Write" }, { accessLevel: "UPDATE" }],
    ["AclRule", rule, { user: "ci" }, { user: "ADD_REPLACE" }],
  ])("a %s %j edited to %j gives %j", async (type, inputs, edits, expected) => {
    const plugin = await startPlugin(scratch(), {});
    expect(await plugin.diff(await plugin.create(type, "it", inputs, true), edits)).toEqual(expected);
  });

  test("a preview with unknowns keeps the known outputs and the backend", async () => {
    const plugin = await startPlugin(scratch(), {});
    const resource = await plugin.create("RecordSet", "www", www, true);
    const { outputs } = await plugin.update(resource, { values: [UNKNOWN] }, true);
    expect(outputs).toMatchObject({ zone, name: "www", backend: "files", values: UNKNOWN });
  });

  test("state from a later version is refused", async () => {
    const plugin = await startPlugin(scratch(), {});
    const resource = await plugin.create("RecordSet", "www", www, true);
    resource.outputs.__dnsform.version = 2;
    await expect(plugin.delete(resource)).rejects.toThrow(/upgrade pulumi-dnsform/);
  });
});

describe("import IDs", () => {
  test.each([
    [{ parts: ["64/26.2.0.192.in-addr.arpa", "70", "PTR"] }, "64%2F26.2.0.192.in-addr.arpa/70/PTR"],
    [{ backend: "a:b", parts: [zone, "x:%2F", "A"] }, "a%3Ab:example.test/x%3A%252F/A"],
  ])("%j is %s", (id, text) => {
    expect(formatId(id)).toBe(text);
    expect(parseId(text, "zone/name/type")).toEqual(id);
  });

  test.each(["www", "example.test//A", "64/26.2.0.192.in-addr.arpa/70/PTR"])("%s is refused", (text) => {
    expect(() => parseId(text, "zone/name/type")).toThrow("write [backend:]zone/name/type");
  });
});
