import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { cli } from "../support/cli";
import { scratch } from "../support/scratch";

const APEX = "$TTL 300\n@ SOA ns.example.net. hostmaster 1 2 3 4 5\n@ NS ns.example.net.\n";
const zoneFile = (address) => `${APEX}www A ${address}\n`;

/** Runs commands on a folder of these files, where `%` stands for that folder. */
function folderOf(files) {
  const root = scratch(files);
  const run = (line) => cli(line.split(" ").map((word) => word.replace("%", root)));
  const text = (file) => readFileSync(join(root, "out", file), "utf8");
  return {
    root,
    run,
    text,
    files: () => readdirSync(join(root, "out")).sort(),
    zone: (label) => parse(text(`${label}.yaml`)).zones[label],
    async import(flags) {
      const result = await run(`import ${flags} --out %/out`);
      expect(await run("validate -f %/out")).toMatchObject({ status: 0 });
      return result;
    },
  };
}

async function printed(file, text, flags = "") {
  const { run } = folderOf({ [file]: text });
  const result = await run(`import example.test --from %/${file}${flags}`);
  expect(await folderOf({ "m.yaml": result.stdout }).run("validate -f %/m.yaml")).toMatchObject({
    status: 0,
  });
  return { ...result, zone: parse(result.stdout).zones["example.test"] };
}

describe("an octoDNS config", () => {
  const files = {
    "config/main.yaml": `providers:
  config: { class: octodns.provider.yaml.YamlProvider, directory: ./zones, default_ttl: 600, split_extension: . }
  aws: { class: octodns_route53.Route53Provider, profile: dns, secret_access_key: hunter2 }
  cf: { class: octodns_digitalocean.DigitalOceanProvider, token: hunter2 }
zones:
  both.test.: { sources: [config], targets: [aws, cf] }
  twin.test.: { alias: split.test. }
  "*": { sources: [config], targets: [cf], lenient: true }
`,
    "zones/both.test.yaml": `cdn:
  type: Route53Provider/ALIAS
  value: { type: A, name: d1.cloudfront.net., hosted-zone-id: Z2, evaluate-target-health: true }
inner: { type: A, value: 192.0.2.1, octodns: { included: [aws] } }
outer: { type: A, value: 192.0.2.2, octodns: { excluded: [aws], cloudflare: { proxied: true } } }
`,
    "zones/empty.test.yaml": "---\n",
    "zones/split.test./a.yaml": "<<: !include ../../common.yaml\nbad: { type: A, value: nonsense }\n",
    "zones/split.test./b.yaml": "b: { type: TXT, ttl: 60, value: 'a\" \"b\\; c' }\n",
    "common.yaml": "www: { type: A, value: 192.0.2.3 }\n",
  };
  let estate, result;
  beforeAll(async () => {
    estate = folderOf(files);
    result = await estate.import("--from %/config/main.yaml");
  });

  test("gives a file for each zone and target, and a summary", () => {
    expect(result).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("Imported 5 zones with 7 record sets"),
    });
    expect(estate.files()).toEqual(
      ["backends", "both.test@aws", "both.test@cf", "empty.test", "split.test", "twin.test"].map(
        (stem) => `${stem}.yaml`,
      ),
    );
  });

  test("makes backends of its targets, without their secrets", () => {
    expect(parse(estate.text("backends.yaml")).backends).toEqual({
      aws: { type: "route53", profile: "dns" },
      cf: { type: "zonefile", directory: "zones/cf" },
    });
    expect(result.stderr).toMatch(/no backend reaches cf/);
    expect(result.stderr).not.toContain("hunter2");
  });

  test("gives each target the records that are meant for it, and that it can hold", () => {
    expect(estate.zone("both.test@aws")).toMatchObject({
      ignore: [{ name: "outer", types: ["A"] }],
      records: { cdn: { A: { values: "alias d1.cloudfront.net. Z2 evaluate-health" } }, inner: {} },
    });
    expect(estate.zone("both.test@cf").ignore.map(({ name }) => name)).toEqual(["inner", "cdn"]);
    expect(estate.text("both.test@cf.yaml")).toMatch(/outer:\n +# octodns.cloudflare.proxied: true/);
    expect(result.stderr).toMatch(/setting cloudflare.proxied/);
  });

  test.each(["split.test", "twin.test"])("reads %s with its default TTL, includes and leniency", (zone) => {
    expect(estate.zone(zone)).toMatchObject({
      ttl: 600,
      ignore: [{ name: "bad" }],
      records: { www: { A: "192.0.2.3" }, b: { TXT: { ttl: 60, values: "ab; c" } } },
    });
  });

  test("never lets an empty file empty a zone", () => {
    expect(estate.zone("empty.test").manage).toBeUndefined();
  });

  test("prints one of its zones", async () => {
    expect((await estate.run("import split.test --from %/config/main.yaml")).stdout).toContain("ttl: 600");
  });
});

test("an octoDNS config with a name server, processors and no default TTL", async () => {
  const estate = folderOf({
    "main.yaml": `providers:
  config: { class: octodns.provider.yaml.YamlProvider, directory: zones }
  bind: { class: octodns_bind.Rfc2136Provider, host: 127.0.0.1, port: 1, key_name: k, key_secret: hunter2 }
zones:
  a.test.: { sources: [config], targets: [bind], processors: [no-acme] }
`,
    "zones/a.test.yaml": "www: { type: A, value: 192.0.2.1 }\n",
  });
  expect((await estate.import("--from %/main.yaml --ttl 90")).stderr).toMatch(/no-acme[^]*set DNS_KEY_K/);
  expect(parse(estate.text("backends.yaml")).backends).toEqual({
    bind: { type: "rfc2136", server: "127.0.0.1:1", key: { name: "k", secret: { env: "DNS_KEY_K" } } },
  });
  expect(estate.zone("a.test")).toEqual({ backend: "bind", ttl: 90, records: { www: { A: "192.0.2.1" } } });
});

describe("one zone's file", () => {
  test("has a warning for each record that is left out, however many", async () => {
    const records = Array.from({ length: 60 }, (_, n) => `h${n}: { type: ALIAS, value: a.test. }\n`);
    expect((await printed("z.yaml", records.join(""))).stderr.match(/under ignore/g)).toHaveLength(60);
  });

  test("takes --ttl, and warns where it has to assume one", async () => {
    const text = "www: { type: A, value: 192.0.2.1 }\n";
    expect(await printed("z.yaml", text, " --ttl 10m")).toMatchObject({ zone: { ttl: 600 }, stderr: "" });
    expect((await printed("z.yaml", text)).stderr).toContain("--ttl");
  });

  test("warns of a name that octoDNS would read as another", async () => {
    const records = ["null", "010", "'no'", "44.74"].map((key) => `${key}: { type: A, value: 192.0.2.1 }\n`);
    const { stderr } = await printed("z.yaml", records.join(""));
    expect(stderr.match(/reads "\S+"/g)).toEqual(['reads "null"', 'reads "010"']);
  });

  test("warns of a TTL that octoDNS would read as octal", async () => {
    const { zone, stderr } = await printed("z.yaml", "www: { type: A, ttl: 0600, value: 192.0.2.1 }\n");
    expect(zone.ttl).toBe(600);
    expect(stderr).toContain("leading zero as octal");
  });

  test("keeps comments beside their records", async () => {
    const { stdout } = await printed(
      "z.yaml",
      `a: # web team
  type: A
  value: 192.0.2.1
# mail team
b:
  - type: TXT
    values:
      - "x # y"
      - proof # billing
  - type: ALIAS # cdn team
    value: cdn.example.net.
`,
    );
    expect(stdout).toMatch(/a:\n +# web team\n +A:.*\n +b:\n +# mail team\n +# billing \(proof\)\n +TXT/);
    expect(stdout).toContain("# b.example.test. ALIAS: cdn team");
  });

  test("has what clashes put under ignore", async () => {
    const { zone, stderr } = await printed(
      "z.yaml",
      `'': [{ type: ALIAS, value: a.test. }, { type: AAAA, value: "2001:db8::1" }]
www: [{ type: CNAME, value: a.test. }, { type: CAA, value: { tag: issue, value: a.test } }]
`,
    );
    expect(zone.ignore).toEqual([
      { name: "@", types: ["A"] },
      { name: "www", types: ["CAA"] },
    ]);
    expect(stderr).toMatch(/CAA cannot stand beside the CNAME[^]*AAAA is declared/);
  });

  test.each([
    [
      "a wildcard that is left out",
      "z.yaml",
      "'*': { type: ALIAS, value: a.test. }\nwww: { type: A, value: 192.0.2.1 }\n",
    ],
    ["DHCP leases", "db", `$TTL 60\nwww A 192.0.2.1\npc A 192.0.2.9\npc DHCID ${"A".repeat(47)}=\n`],
  ])("does not get manage: all with %s", async (_, file, text) => {
    const { zone, stderr } = await printed(file, text);
    expect([zone.manage, Object.keys(zone.records)]).toEqual([undefined, ["www"]]);
    expect(stderr).toContain("does not get manage: all");
  });

  test.each([
    ["z.yaml", "include itself"],
    ["../elsewhere.yaml", "is outside"],
  ])("may not include %s", async (path, cause) => {
    const result = await folderOf({ "z.yaml": `a: !include ${path}\n` }).run("import a.test --from %/z.yaml");
    expect(result).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining(cause) });
  });
});

test("an octoDNS config with a glob, and safeguards on a zone", async () => {
  const www = "www: { type: A, value: 192.0.2.1 }\n";
  const estate = folderOf({
    "main.yaml": `providers:
  config: { class: octodns.provider.yaml.YamlProvider, directory: zones }
zones:
  "*": { glob: "[a-c].tes?.", sources: [config], always-dry-run: true, delete_pcent_threshold: 0.1 }
`,
    "zones/a.test.yaml": www,
    "zones/d.test.yaml": www,
  });
  expect((await estate.import("--from %/main.yaml")).stderr).toMatch(
    /delete_pcent_threshold[^]*always-dry-run/,
  );
  expect(estate.files()).not.toContain("d.test.yaml");
  expect(estate.zone("a.test").manage).toBeUndefined();
});

test("a set with two TTLs is a warning", async () => {
  const { stderr } = await printed("db", "a 60 A 192.0.2.1\na 90 A 192.0.2.2\n");
  expect(stderr).toContain("has the TTLs 60 and 90, and is declared with 60");
});

describe("a named.conf", () => {
  const ZONE = 'zone "a.test" { type primary; file "db"; };';
  const files = { db: zoneFile("192.0.2.1"), "c/x/z1.conf": ZONE, "c/x/zz.conf": "}", "c/.y/z1.conf": "}" };

  test.each([
    'include "c/*/z1.conf";',
    'include "c/?/z[0-9].conf";',
    'include "c/x/*[!z].c*f";',
    '/* ours */ zone"a.test"{type master;file"db";};',
    `acl a { any; }; ${ZONE}`,
  ])("%s is read as BIND reads it", async (text) => {
    const result = await folderOf({ ...files, "named.conf": text }).import("--from %/named.conf");
    expect(result).toMatchObject({
      status: 0,
      stderr: "",
      stdout: expect.stringContaining("Imported 1 zone"),
    });
  });

  test.each([
    ['include "c/*.none";', "c/*.none: there is no such file"],
    ["options { allow-new-zones yes; };", "with allow-new-zones, the server may have zones"],
    ['dlz "ad" { database "dlopen x.so"; };', "with dlz, the server may have zones"],
  ])("with %s says that zones may be missing", async (text, message) => {
    const estate = folderOf({ ...files, "named.conf": `${ZONE}\n${text}` });
    expect((await estate.import("--from %/named.conf")).stderr).toContain(message);
  });

  test("says when a path leads out of a copy that has such a file too", async () => {
    const own = join(scratch(files), "db");
    const estate = folderOf({ ...files, "named.conf": ZONE.replace("db", own) });
    expect((await estate.import("--from %/named.conf")).stderr).toContain(`${own} is read, and not`);
  });

  test("is read with its includes and views, and a zone that fails stops no other", async () => {
    const estate = folderOf({
      "named.conf": 'options { directory "data"; }; /* zone "no.test" { */\ninclude "../conf.d/*.conf";\n',
      "conf.d/views.conf": `view inside { # staff
  zone "a.test" IN { type primary; file "inside.db"; };
  zone "copy.test" { type secondary; primaries { 192.0.2.53; }; };
  zone "gone.test" { type master; file "gone.db"; };
};
VIEW "outside" { ZONE "A.test." { TYPE MASTER; FILE "/no/such/server/outside.db"; }; };
`,
      "data/inside.db": zoneFile("10.0.0.1"),
      "data/inside.db.jnl": "",
      "outside.db": zoneFile("192.0.2.1"),
    });
    const { status, stdout, stderr } = await estate.import("--from %/named.conf");
    expect(status).toBe(1);
    expect(stdout).toMatch(/Skipped copy.test.*secondary.*\nCould not import gone.test.*\nImported 2 zones/);
    expect(stderr).toMatch(/outside.db is read in its place[^]*has a journal/);
    expect(estate.zone("a.test@inside")).toMatchObject({
      backend: "inside",
      records: { www: { A: "10.0.0.1" } },
    });
    expect(estate.zone("a.test@inside").manage).toBeUndefined();
    expect(estate.zone("a.test@outside")).toMatchObject({
      manage: "all",
      records: { www: { A: "192.0.2.1" } },
    });
  });

  test.each([
    ['zone "a" { type primary; }\nzone "b" { };', "named.conf:1: this statement does not end"],
    ['zone "a" {\n', "never closed"],
    ['options { };\nkey k { secret "hunter2; };', "named.conf:2: this quote is never closed"],
    ['include "named.conf";', "includes itself"],
    [`options ${"{".repeat(40)}`, "nested more than 32"],
  ])("%j is refused", async (text, cause) => {
    const { root, run } = folderOf({ "named.conf": text });
    const { status, stderr } = await run("import --from %/named.conf --out %/out");
    expect([status, stderr]).toEqual([1, expect.stringContaining(cause)]);
    expect(stderr).not.toContain("hunter2");
    expect(existsSync(join(root, "out"))).toBe(false);
  });
});

describe("a folder", () => {
  const files = {
    "in/db.a.test": zoneFile("192.0.2.1"),
    "in/forward": `$ORIGIN b.test.\n${zoneFile("192.0.2.2")}`,
    "in/c.test.yaml": "www: { type: A, value: 192.0.2.3 }\n",
    "in/README.md": "Our zones\n",
  };

  test("is imported, applied, and comes back the same with --all", async () => {
    const estate = folderOf(files);
    expect((await estate.import("--from %/in")).stdout).toMatch(/Skipped .*README.md.*\nImported 3 zones/);
    expect(await estate.run("apply --yes -f %/out")).toMatchObject({ status: 0 });
    expect((await estate.run("import --all -f %/out --out %/again")).stdout).toContain("Imported 3 zones");
    expect(readFileSync(join(estate.root, "again/b.test.yaml"), "utf8")).toContain("A: 192.0.2.2");
    expect((await estate.run("plan -f %/again")).stdout).not.toMatch(/www/);
  });

  test("says where a zone's name is only a guess", async () => {
    const odd = { "in/d.test.fwd": APEX, "in/named.e.test": APEX, "in/f.test.zone.txt": APEX };
    const { stderr } = await folderOf({ ...files, ...odd }).import("--from %/in");
    expect(stderr.match(/(?<=taken for the zone )\S+/g)).toEqual([
      "d.test.fwd.",
      "f.test.zone.",
      "named.e.test.",
    ]);
  });

  test("of a backend gives --all a zone whose name is too long for a file's", async () => {
    const long = `${`${"a".repeat(58)}.`.repeat(4)}test`;
    const { run } = folderOf({ "m.yaml": `zones: { ${long}: { records: { w: { A: 192.0.2.1 } } } }` });
    expect(await run("apply --yes -f %/m.yaml")).toMatchObject({ status: 0 });
    expect((await run("import --all -f %/m.yaml --out %/out")).stdout).toContain("Imported 1 zone");
  });

  test("is added to, and nothing in it is overwritten", async () => {
    const mine = { "out/a.test.yaml": "zones: { a.test: {} }\n", "out/b.test.yaml": "{}\n" };
    const estate = folderOf({ ...files, ...mine });
    expect((await estate.import("--from %/in")).stdout).toContain(
      "Skipped a.test.: the folder declares it already",
    );
    expect([estate.text("a.test.yaml"), estate.text("b.test.yaml")]).toEqual(Object.values(mine));
    expect(estate.files()).toContain("b.test-2.yaml");
  });

  test.each([
    ["zones: { mine.test: {} }", "would move mine.test"],
    ["backends: { main: { type: zonefile } }", "already declared"],
  ])("with %s gets nothing that would change its meaning", async (mine, cause) => {
    const estate = folderOf({ ...files, "out/mine.yaml": mine });
    const result = await estate.run("import --from %/in --server 127.0.0.1:1 --out %/out");
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(cause) });
    expect(estate.files()).toEqual(["mine.yaml"]);
  });

  test("may hold two printed imports beside their backends", async () => {
    const backends =
      "backends: { files: { type: zonefile }, other: { type: zonefile, directory: ./other } }\n";
    const { run } = folderOf({ "backends.yaml": backends, db: zoneFile("192.0.2.1") });
    const print = async (zone) =>
      (await run(`import ${zone} --from %/db -f %/backends.yaml --backend files`)).stdout;
    const both = folderOf({
      "backends.yaml": backends,
      "a.yaml": await print("a.test"),
      "b.yaml": await print("b.test"),
    });
    expect((await both.run("validate -f %")).stdout).toContain("valid: 2 zones");
  });
});

test.each([
  ["import", "nothing to import"],
  ["import --from %", "add --out"],
  ["import a.test --all --out %/out", "takes no zone"],
  ["import --from %/m.yaml --out %/out", "name the zone"],
  ["import --all -f %/m.yaml --out %/out", "cannot tell which zones"],
])("%s is refused", async (line, cause) => {
  const { run } = folderOf({ "m.yaml": "backends: { bind: { type: rfc2136, server: '127.0.0.1:1' } }" });
  expect(await run(line)).toMatchObject({ status: 1, stderr: expect.stringContaining(cause) });
});
