import { basename } from "node:path";
import { errorsOf, load, setsOf, withRecords } from "./fixtures";

const WHOLE = `
owner: team-a
defaultBackend: files
backends:
  bind:
    type: rfc2136
    server: 127.0.0.1:5353
    key: { name: deploy, algorithm: hmac-sha256, secret: { env: NOT_SET } }
  files: { type: zonefile, rewrite: true }
groups:
  web: { email: web@example.test, admins: web-ci, members: [web-preview, 007] }
zones:
  example.test:
    backend: bind
    adminGroup: web
    shared: false
    ttl: 2h
    manage: all
    ignore: [{ name: "_acme-challenge*", types: [TXT] }]
    acl:
      - { group: web, accessLevel: Write, recordMask: "www.*", recordTypes: [cname, A] }
    records:
      "@":
        MX: 10 mail
        TXT: v=spf1 mx -all
      www:
        A: { ttl: 60, values: [192.0.2.1, 192.0.2.2], ownerGroup: web }
        AAAA: ["2001:db8::1"]
  inside:
    name: Example.Test.
    connection: { server: 127.0.0.1:5354, key: { file: in.key } }
    transferConnection: { server: 127.0.0.1:5355 }
  bare.test:
`;

test("reads every part of a manifest", () => {
  const { declared, backends, owner, labels } = load(WHOLE);
  expect(owner).toBe("team-a");
  expect(backends.get("files").config).toEqual({ type: "zonefile", directory: "zones", rewrite: true });
  expect(declared.groups[0].group).toMatchObject({
    admins: ["web-ci"],
    members: ["007", "web-ci", "web-preview"],
  });
  expect(declared.zones.map(({ zone }) => zone)).toEqual([
    { name: "example.test.", backend: "bind", adminGroup: "web", shared: false },
    { name: "example.test.", backend: "connection:inside" },
    { name: "bare.test.", backend: "files" },
  ]);
  expect(declared.zones[1].connection.config.transfer).toEqual({ server: "127.0.0.1:5355" });
  expect([...labels.keys()]).toEqual(["example.test", "inside", "bare.test"]);
  expect(declared.aclRules[0]).toMatchObject({ rule: { recordTypes: ["A", "CNAME"] }, place: { line: 21 } });

  const [records] = declared.records;
  const www = { name: "www.example.test.", type: "A" };
  expect(records.manage).toBe("all");
  expect(records.ignores({ name: "_acme-challenge.www.example.test.", type: "TXT" })).toBe(true);
  expect(records.sets.get(www).ownerGroup).toBe("web");
  expect(records.placeOf(www)).toMatchObject({ line: 27, column: 9 });
  expect(setsOf(WHOLE)).toEqual([
    "example.test. 7200 MX 10 mail.example.test.",
    "example.test. 7200 TXT v=spf1 mx -all",
    "www.example.test. 60 A 192.0.2.1 | 192.0.2.2",
    "www.example.test. 7200 AAAA 2001:db8::1",
  ]);
});

test.each(["010", "no", "1e3", "null", "true", "0x1f", "1.10", "2024-01-01", "__proto__", "constructor"])(
  "the label %s stays text",
  (label) =>
    expect(setsOf(withRecords(`${label}: { TXT: 010 }`))).toEqual([`${label}.example.test. 3600 TXT 010`]),
);

test("a choice may be written in any case", () => {
  const { declared } = load(
    "zones: { a.test: { manage: ALL, shared: True, acl: { accessLevel: noaccess } } }",
  );
  expect(declared).toMatchObject({
    zones: [{ zone: { shared: true } }],
    records: [{ manage: "all" }],
    aclRules: [{ rule: { accessLevel: "NoAccess" } }],
  });
});

test("one value is one record, never one for each letter", () => {
  expect(setsOf(withRecords("a: { TXT: { values: hello } }"))).toEqual(["a.example.test. 3600 TXT hello"]);
});

test("reads JSON, tabs and all", () => {
  const manifest = {
    zones: { "b.test": null, "a.test": { records: { x: { A: { ttl: 5, values: ["192.0.2.1"] } } } } },
  };
  expect(setsOf(JSON.stringify(manifest, null, "\t"))).toEqual(["x.a.test. 5 A 192.0.2.1"]);
});

test("follows anchors and merge keys, and places an error where it is written", () => {
  const text = `x-web: &web\n  A: 192.0.2.1\n  TXT: old\n${withRecords("a: *web", "b: { <<: *web, TXT: new }")}`;
  expect(setsOf(text)).toEqual([
    "a.example.test. 3600 A 192.0.2.1",
    "a.example.test. 3600 TXT old",
    "b.example.test. 3600 A 192.0.2.1",
    "b.example.test. 3600 TXT new",
  ]);
  expect(errorsOf(text.replace("192.0.2.1", "nope"))).toEqual([expect.stringMatching(/^m.yaml:2:6: /)]);
});

test("takes records from YAML and master files, relative to the file that names them", () => {
  const files = {
    "dns/m.yaml":
      "zones:\n  example.test: { ttl: 5m, recordsFrom: [r/a.yml, r/db.example], records: { c: { TXT: c } } }",
    "dns/r/a.yml": "a: { TXT: a }",
    "dns/r/db.example": "b 60 CNAME web.eu\n",
  };
  expect(setsOf(files, "dns/m.yaml")).toEqual([
    "a.example.test. 300 TXT a",
    "b.example.test. 60 CNAME web.eu.example.test.",
    "c.example.test. 300 TXT c",
  ]);
  expect(errorsOf({ ...files, "dns/r/db.example": "\na 60 TXT b\n" }, "dns/m.yaml")).toEqual([
    expect.stringMatching(/^dns\/r\/db.example:2.* already declared at dns\/r\/a.yml:1:6/),
  ]);
});

describe("a folder", () => {
  const files = {
    "dns/a.yaml": "backends: { main: { type: zonefile } }\nzones: { a.test: { recordsFrom: records.yaml } }",
    "dns/b.json": '{ "zones": { "b.test": {} } }',
    "dns/records.yaml": "www: { A: 192.0.2.1 }",
    "dns/.hidden.yaml": "[",
    "dns/README.md": "[",
  };

  test("is merged, less its hidden files and those that hold records", () => {
    const { labels, directory } = load(files, "dns");
    expect([...labels.values()]).toEqual(["a.test.", "b.test."].map((name) => ({ name, backend: "main" })));
    expect(basename(directory)).toBe("dns");
  });

  test("reports the faults of all its files", () => {
    expect(errorsOf({ ...files, "dns/c.yml": "zones:\n  b.test:\n", "dns/d.yml": "" }, "dns")).toEqual([
      expect.stringContaining('dns/c.yml:2:3: "b.test" is already declared at dns/b.json:1:14'),
      expect.stringContaining("dns/d.yml:1:1: the file is empty"),
    ]);
  });

  test("without a manifest is an error, not an empty manifest", () => {
    expect(errorsOf({ "dns/x.txt": "" }, "dns")).toEqual([expect.stringContaining("holds no .yaml")]);
  });
});
