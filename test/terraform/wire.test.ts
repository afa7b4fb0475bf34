import { decode, encode, ExtData } from "@msgpack/msgpack";
import { UserError } from "../../provider/base/problems";
import { hcl } from "../../provider/doors/cli/programs/hcl";
import { Handlers } from "../../provider/doors/terraform/protocol/handlers";
import { marshal, unmarshal, upgrade } from "../../provider/doors/terraform/protocol/marshal";
import { schemas } from "../../provider/doors/terraform/protocol/schemas";
import { PROVIDER_BLOCK, RESOURCE_BLOCKS } from "../../provider/doors/terraform/schema";
import { UNKNOWN } from "../../provider/resources/engine";
import { configProblems } from "../../provider/resources/inputs";

const [SET, RECORDS, ZONE] = ["record_set", "zone_records", "zone"].map((name) =>
  RESOURCE_BLOCKS.get(`dnsform_${name}`),
);
const packed = (wire) => ({ msgpack: encode(wire) });
const opened = ({ msgpack }) => decode(msgpack);
const dynamic = (type, value) => [new TextEncoder().encode(JSON.stringify(type)), value];
const typeIn = ([type]) => JSON.parse(new TextDecoder().decode(type));
/** A dynamic value without numbers or unknowns, whose type nothing needs. */
const untyped = (value) => dynamic("string", value);

describe("the schema", () => {
  const { provider, resources, dataSources } = schemas();
  const attributes = ({ block }) => Object.fromEntries(block.attributes.map((each) => [each.name, each]));
  const all = (list) => list.flatMap((each) => [each, ...all(each.nestedType?.attributes ?? [])]);

  test("has five resources and four data sources", () => {
    const names = (blocks) => Object.keys(blocks).join(" ").replaceAll("dnsform_", "");
    expect(names(resources)).toBe("group zone acl_rule record_set zone_records");
    expect(names(dataSources)).toBe("group zone record_sets lookup");
  });

  test("describes every attribute, with no word in camelCase", () => {
    const blocks = [provider, ...Object.values(resources), ...Object.values(dataSources)];
    const isAmiss = ({ name, description }) => !description || /\b[a-z]+[A-Z]/.test(`${name} ${description}`);
    expect(all(blocks.flatMap(({ block }) => block.attributes)).filter(isAmiss)).toEqual([]);
  });

  test("marks whatever can hold a secret", () => {
    const sensitive = ({ block }) =>
      block.attributes.filter((each) => each.sensitive).map(({ name }) => name);
    expect(sensitive(provider)).toEqual(["backends", "store", "access_key", "secret_key"]);
    expect(sensitive(resources.dnsform_zone)).toEqual(["zone_connection", "transfer_connection"]);
  });

  test("lets the provider fill in an input that is also an output", () => {
    expect(attributes(resources.dnsform_record_set)).toMatchObject({
      zone: { required: true, computed: false },
      ttl: { optional: true, computed: true },
      fqdn: { optional: false, computed: true },
    });
  });

  test("has no name that Terraform keeps for itself", () => {
    const namesIn = (blocks) => blocks.flatMap((each) => Object.keys(attributes(each)));
    const everywhere = ["count", "for_each", "depends_on", "lifecycle", "locals", "_"];
    const ofResources = namesIn([...Object.values(resources), ...Object.values(dataSources)]);
    for (const name of [...everywhere, "provider", "provisioner", "connection"])
      expect(ofResources).not.toContain(name);
    for (const name of [...everywhere, "alias", "version", "source"])
      expect(namesIn([provider])).not.toContain(name);
  });

  test("takes no typed object, whose misspelt keys Terraform would drop", () => {
    const blocks = [provider, ...Object.values(resources), ...Object.values(dataSources)];
    const inputs = blocks
      .flatMap(({ block }) => block.attributes)
      .filter((each) => each.optional || each.required);
    expect(inputs.filter(({ nestedType }) => nestedType).map(({ name }) => name)).toEqual([]);
  });
});

describe("values", () => {
  test("take the shape's spelling, but for the keys that users choose", () => {
    const routing = { eu_West: { health_check: "h", ttl: "1h", weight: null, values: ["a"] } };
    const { values } = unmarshal(
      SET,
      packed({ ttl: "300", owner_group: null, auto_ttl: false, routing: untyped(routing) }),
    );
    expect(values).toEqual({
      ttl: 300,
      autoTtl: false,
      routing: { eu_West: { healthCheck: "h", ttl: "1h", values: ["a"] } },
    });
    const back = opened(marshal(SET, values));
    expect(back).toMatchObject({ ttl: "300", owner_group: null });
    expect(back.routing[1]).toEqual({ eu_West: { health_check: "h", ttl: "1h", values: ["a"] } });
  });

  test("of a dynamic attribute are converted as typed ones are, and a module's settings are left alone", () => {
    const backends = {
      my_az: { resource_group: 7, private: "true", max_values_per_set: "20", token: { env: "T" } },
      own: { transfer: "none", settings: { api_key: "1", inCamel: "0.1" } },
    };
    const type = ["object", { own: ["object", { settings: ["object", { inCamel: "number" }] }] }];
    expect(unmarshal(PROVIDER_BLOCK, packed({ backends: dynamic(type, backends) })).values.backends).toEqual({
      my_az: { resourceGroup: "7", private: true, maxValuesPerSet: 20, token: { env: "T" } },
      own: { transfer: "none", settings: { api_key: "1", inCamel: 0.1 } },
    });
  });

  test("keep a misspelt key for the check to find, and refuse one in camelCase", () => {
    const read = (policy) => unmarshal(PROVIDER_BLOCK, packed({ policy: untyped(policy) })).values.policy;
    expect(read({ min_tll: 5 })).toEqual({ min_tll: 5 });
    expect(() => read({ minTtl: 5 })).toThrow('policy: there is no property "minTtl"; write min_ttl');
  });

  test("that are unknown stay so at any depth, and go back with their refinements", () => {
    const [plain, refined] = [
      new ExtData(0, Uint8Array.of(0)),
      new ExtData(12, Uint8Array.of(0x81, 1, 0xc2)),
    ];
    const sent = unmarshal(SET, packed({ name: refined, values: ["a", plain] }));
    expect(sent.values).toEqual({ name: UNKNOWN, values: ["a", UNKNOWN] });
    const back = opened(marshal(SET, { ...sent.values, id: UNKNOWN }, sent));
    expect([back.name.type, back.values[1].type, back.id.type]).toEqual([12, 0, 0]);
  });

  test("that have not changed keep their type and their nulls", () => {
    const type = ["map", "string"];
    const sent = unmarshal(ZONE, packed({ zone_connection: dynamic(type, { server: "s", tls: null }) }));
    const { zone_connection: connection } = opened(marshal(ZONE, { connection: { server: "s" } }, sent));
    expect([typeIn(connection), connection[1]]).toEqual([type, { server: "s", tls: null }]);
  });

  test("of an older or newer state lose surplus attributes and gain missing ones", () => {
    const stored = (state) => ({ json: Buffer.from(JSON.stringify(state)) });
    const set = opened(upgrade(SET, stored({ name: "a", ttl: 60, gone: 1, ptrs: [{ name: "p", gone: 1 }] })));
    expect(Object.keys(set)).toEqual(SET.attributes.map(({ name }) => name));
    expect(set).toMatchObject({
      name: "a",
      ttl: "60",
      fqdn: null,
      ptrs: [{ name: "p", zone: null }],
    });
    expect(set.ptrs[0]).not.toHaveProperty("gone");

    const type = ["map", "string"];
    const { zone_connection: connection } = opened(
      upgrade(ZONE, stored({ zone_connection: { type, value: { server: "s" } } })),
    );
    expect([typeIn(connection), connection[1]]).toEqual([type, { server: "s" }]);
  });
});

describe("records", () => {
  const [www, mail] = ["www", "mail"].map((name) => ({ name, type: "A", values: ["192.0.2.1"] }));
  const many = Array.from({ length: 1001 }, (_, n) => ({ ...www, name: `h${n}` }));

  test("in a map are a list to the shape, and keep their keys and their text through a refresh", () => {
    const written = { first: { ...www, ttl: "60", ptr: null }, "ftp A": mail };
    const sent = unmarshal(RECORDS, packed({ records: untyped(written) }));
    expect(sent.values.records).toEqual([{ ...www, ttl: 60 }, mail]);

    const [edited, ftp] = [
      { ...mail, autoTtl: true },
      { ...www, name: "ftp" },
    ];
    const { records } = opened(marshal(RECORDS, { records: [ftp, edited, sent.values.records[0]] }, sent));
    expect(records[1]).toEqual({
      first: written.first,
      "ftp A": { ...mail, auto_ttl: true },
      "ftp A 2": ftp,
    });
  });

  test("that are imported come as a list if they are few, and else as a map", () => {
    const imported = (records) => opened(marshal(RECORDS, { records })).records[1];
    expect(imported([www])).toEqual([www]);
    expect(imported(many)["h1000 A"]).toEqual(many[1000]);
  });

  test("that are many are a map in a program that import writes, too", () => {
    const resource = { kind: "ZoneRecords", name: "all", inputs: { records: many }, comments: [] };
    expect(hcl.text({ settings: {}, zones: [{ resources: [resource] }] })).toContain(
      'records = {\n    "h0 A"    = { name = "h0", type = "A", values = ["192.0.2.1"] }\n',
    );
  });

  test("in a long list get a warning", async () => {
    const [{ severity, detail }] = await diagnose("zone_records", { records: untyped(many) }, () => []);
    expect([severity, detail]).toEqual([2, expect.stringContaining("Make it a map")]);
  });
});

async function diagnose(type, config, validate) {
  const { calls } = new Handlers(async () => ({ validate }), ".");
  const request = { typeName: `dnsform_${type}`, config: packed(config) };
  return (await calls.validateResourceConfig(request)).diagnostics;
}

describe("a diagnostic", () => {
  const at =
    (property, message = "it is wrong", fix) =>
    () => [{ code: "X", message, fix, place: { property } }];

  test("points at the attribute, and spells all but the user's words in snake_case", async () => {
    const problem = at(
      "routing.ownerGroup.healthCheck",
      '"autoTtl" needs autoTtl',
      "use a ZoneRecords with `manage: all`",
    );
    expect(await diagnose("record_set", {}, problem)).toEqual([
      {
        severity: 1,
        summary: 'routing.ownerGroup.health_check: "autoTtl" needs auto_ttl',
        detail: 'Use a dnsform_zone_records with `manage = "all"`',
        attribute: { steps: [{ attribute: "routing" }, { key: "ownerGroup" }] },
      },
    ]);
  });

  test.each([
    [[{}, {}], "records[1].owner_group", { index: 1 }],
    [{ a: {}, b: {} }, 'records["b"].owner_group', { key: "b" }],
  ])("finds a record in %j", async (records, path, step) => {
    expect(
      await diagnose("zone_records", { records: untyped(records) }, at("records[1].ownerGroup")),
    ).toMatchObject([
      { summary: `${path}: it is wrong`, attribute: { steps: [{ attribute: "records" }, step] } },
    ]);
  });

  test.each([
    ["zone_records", { records: untyped({ a: {}, b: { autoTtl: true } }) }, 'records["b"]'],
    [
      "zone_records",
      { records: untyped([{ routing: { eu: { healthCheck: "h" } } }]) },
      "records[0].routing.eu",
    ],
  ])("says where a key of %s is in camelCase", async (type, config, path) => {
    const [{ summary }] = await diagnose(type, config, () => []);
    expect(summary).toContain(`${path}: there is no property`);
  });

  test("tells a zone's connection from the network's", async () => {
    const problem = at("connection.server", "the connection was refused", "check `connection`");
    expect(await diagnose("zone", {}, problem)).toMatchObject([
      { summary: "zone_connection.server: the connection was refused", detail: "Check `zone_connection`" },
    ]);
  });

  test("holds no secret, has Terraform print none, and leaves the terminal alone", async () => {
    const connection = untyped({ key: { secret: "c2VjcmV0" } });
    expect(
      await diagnose("zone", { zone_connection: connection }, at("connection.key", "c2VjcmV0 is \x1b[2J")),
    ).toEqual([{ severity: 1, summary: "zone_connection.key: [secret] is \\u{1b}[2J", detail: "" }]);
  });

  test("of an import names its ID, once", async () => {
    const refuse = (message) => Promise.reject(new UserError({ code: "X", message }));
    const provider = { import: (_, id) => refuse(id === "a" ? 'there is no "a"' : "it is wrong") };
    const { calls } = new Handlers(async () => ({ configure: async () => provider }), ".");
    await calls.configureProvider({ config: packed({}) });
    const summaryOf = async (id) =>
      (await calls.importResourceState({ typeName: "dnsform_zone", id })).diagnostics[0].summary;
    expect(await summaryOf("a")).toBe('there is no "a"');
    expect(await summaryOf("b")).toBe('cannot import "b": it is wrong');
  });

  test("of a misspelt backend type lists the types", () => {
    const [{ message }] = configProblems({ backends: { a: { type: "rfc2163" } } });
    expect(message).toMatch(/^expected 'rfc2136' \| /);
  });

  test("of a bug has no stack", async () => {
    const log = jest.spyOn(process.stderr, "write").mockReturnValue(true);
    const found = await diagnose("zone", {}, () => {
      throw new TypeError("oops");
    }).finally(() => log.mockRestore());
    expect(found).toMatchObject([{ summary: "dnsform has a bug: oops" }]);
    expect(JSON.stringify(found)).not.toContain("wire.test");
  });

  test("counts what is too much to show", async () => {
    const found = await diagnose("zone", {}, () => {
      throw new UserError(Array(50).fill({ code: "X", message: "no" }));
    });
    expect(found.slice(19).map(({ summary }) => summary)).toEqual(["no", "and 30 more"]);
  });
});
