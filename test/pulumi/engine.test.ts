import { freshKey, startBind } from "../support/bind";
import { gapsDuring } from "../support/gaps";
import { pulumiProject } from "../support/pulumi";
import { writeFiles } from "../support/scratch";
import { yamlStack } from "./yaml-stack";

const spareKey = freshKey("spare");
const OTHERS = `legacy 60 A 192.0.2.99\nns2 A 192.0.2.54\nns3 A 192.0.2.55\n`;

let bind;
beforeAll(async () => {
  bind = await startBind({ zones: { "example.test": OTHERS, "yaml.test": OTHERS }, keys: [spareKey] });
});
afterAll(() => bind?.stop());

describe("a TypeScript program with an explicit provider", () => {
  const program = (key, records) => `
    import * as dnsform from "pulumi-dnsform";
    const provider = new dnsform.Provider("dns", {
      backends: { bind: { type: "rfc2136", server: "${bind.server}", key: ${JSON.stringify(key)} } },
    });
    const group = new dnsform.Group("web", { name: "web", admins: ["web-ci"] }, { provider });
    const zone = new dnsform.Zone("zone", { name: "example.test", adminGroup: group.name }, { provider });
    new dnsform.AclRule("rule", { zone: zone.name, group: group.name, accessLevel: "Write" }, { provider });
    const record = (label: string, args: Omit<dnsform.RecordSetArgs, "zone">) =>
      new dnsform.RecordSet(label, { zone: zone.name, ...args }, { provider });
    record("unknown-in-preview", { name: "id", type: "TXT", values: [group.id] });
    ${Object.entries(records)
      .map(([label, args]) => `record("${label}", ${JSON.stringify(args)});`)
      .join("\n")}`;

  const first = {
    www: { name: "www", type: "A", ttl: 3600, values: ["192.0.2.1"] },
    api: { name: "api", type: "A", values: ["192.0.2.2"] },
    mail: { name: "@", type: "MX", values: ["10 www"] },
    ns: { name: "@", type: "NS", values: ["ns1", "ns2"], overwrite: true },
  };
  const edited = {
    www: { ...first.www, ttl: 60 },
    api: { name: "api", type: "CNAME", values: ["www"] },
    mail: { ...first.mail, values: ["10 www", "20 legacy"] },
    ns: { ...first.ns, values: ["ns2", "ns3"] },
  };

  let project;
  let before;
  const up = async (key, records, ...flags) => {
    writeFiles(project.folder, { "index.ts": program(key, records) });
    return project.up(...flags);
  };
  beforeAll(async () => {
    before = await bind.axfr("example.test");
    project = await pulumiProject("nodejs");
  });

  test("creates a group, a zone, a rule and record sets, and keeps the key secret", async () => {
    const output = await up(bind.key, first, "--diff", "--logtostderr");
    expect(output).toMatch(/10 created/);
    expect(await bind.dig("www.example.test", "A")).toEqual(["192.0.2.1"]);
    expect(await bind.dig("example.test", "MX")).toEqual(["10 www.example.test."]);
    expect(await bind.dig("id.example.test", "TXT")).toEqual(['"web"']);
    expect(output + (await project.pulumi("stack", "export"))).not.toContain(bind.key.secret);
  });

  test("changes nothing the second time, even when spelled otherwise", async () => {
    const serial = await bind.serial("example.test");
    const www = { name: "WWW.example.test.", type: "a", ttl: "1h", values: "192.0.2.1" };
    await up(bind.key, { ...first, www }, "--skip-preview", "--refresh", "--expect-no-changes");
    expect(await bind.serial("example.test")).toBe(serial);
  });

  test("edits a TTL, values, the apex NS and the key in place, and turns an A into a CNAME with no gap", async () => {
    let output;
    const gaps = await gapsDuring(
      bind.server,
      ["api.example.test", "www.example.test"],
      async () => (output = await up(spareKey, edited)),
    );
    expect(gaps).toEqual([]);
    expect(output).toMatch(/4 updated\s+\+-1 replaced/);
    expect(await bind.axfr("example.test")).toEqual(
      expect.arrayContaining([
        "www.example.test. 60 A 192.0.2.1",
        "api.example.test. 3600 CNAME www.example.test.",
        "example.test. 3600 MX 20 legacy.example.test.",
      ]),
    );
    expect(await bind.dig("example.test", "NS")).toEqual(["ns2.example.test.", "ns3.example.test."]);
  });

  test("turns the CNAME back into an A and renames a resource, with no gap", async () => {
    const { www, ...rest } = edited;
    const records = { ...rest, renamed: www, api: first.api, ns: { ...first.ns, values: ["ns1"] } };
    expect(
      await gapsDuring(bind.server, ["api.example.test", "www.example.test"], () =>
        up(spareKey, records, "--skip-preview"),
      ),
    ).toEqual([]);
    expect(await bind.dig("api.example.test", "A")).toEqual(["192.0.2.2"]);
    expect(await bind.dig("www.example.test", "A")).toEqual(["192.0.2.1"]);
  });

  test("destroy removes its records and leaves the rest of the zone", async () => {
    await project.pulumi("destroy", "--yes", "--skip-preview", "--run-program");
    expect(await bind.axfr("example.test")).toEqual(before);
  });
});

describe("a YAML program with the default provider", () => {
  let project;
  const declare = (values) => {
    const properties = { zone: "yaml.test", name: "legacy", type: "A", ttl: 60, values };
    const resources = { legacy: { type: "dnsform:index:RecordSet", properties } };
    writeFiles(project.folder, { "Main.yaml": JSON.stringify({ resources }) });
  };
  beforeAll(async () => {
    project = await pulumiProject("yaml");
    await project.pulumi(
      "config",
      "set",
      "--plaintext",
      "dnsform:backends",
      JSON.stringify({ bind: bind.backend }),
    );
  });

  test("is told how to import a set that exists, and that command works", async () => {
    declare(["192.0.2.99"]);
    const { message } = await project.pulumi("preview").catch((error) => error);
    const [, command] = /pulumi (import .*)/.exec(message);
    await project.pulumi(
      ...command.split(" "),
      "--yes",
      "--skip-preview",
      "--protect=false",
      "--generate-code=false",
    );
    await project.pulumi("preview", "--expect-no-changes");
  });

  test("does not overwrite someone else's edit until it has refreshed", async () => {
    await bind.nsupdate("yaml.test", "add legacy.yaml.test 60 A 192.0.2.100");
    declare(["192.0.2.1"]);
    await expect(project.up("--skip-preview")).rejects.toThrow("changed outside this stack");
    expect(await bind.dig("legacy.yaml.test", "A")).toEqual(["192.0.2.100", "192.0.2.99"]);
    await project.up("--skip-preview", "--refresh");
    expect(await bind.dig("legacy.yaml.test", "A")).toEqual(["192.0.2.1"]);
  });

  test("has its key encrypted in the state, though the config holds it as plain text", async () => {
    expect(await project.pulumi("stack", "export")).not.toContain(bind.key.secret);
  });
});

test("warns that a trusted manifest checks nobody, until there is an actor", async () => {
  const stack = await yamlStack();
  writeFiles(stack.folder, { "trusted.yaml": "zones: { example.test: }" });
  const preview = (settings) => {
    const dns = { type: "pulumi:providers:dnsform", properties: { policyFrom: "trusted.yaml", ...settings } };
    stack.declare({ dns });
    return stack.pulumi("preview");
  };
  expect(await preview({})).toMatch(
    /warning: no rights are checked, since the operator is acting; set actAs/,
  );
  expect(await preview({ actAs: "alice" })).not.toMatch(/no rights are checked/);
});
