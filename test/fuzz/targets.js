// What the fuzzer calls, for each parser: some seeds, and a function that may throw only what the product shows to users.
const { mkdtempSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const assert = require("node:assert");

const load = (path) => require(`../../dist/provider/${path}`);
const { UserError } = load("base/problems");

const folder = mkdtempSync(join(tmpdir(), "dnsform-fuzz-"));
process.once("exit", () => rmSync(folder, { recursive: true, force: true }));

function tolerating(work, ...kinds) {
  try {
    return work();
  } catch (error) {
    if (![UserError, ...kinds].some((kind) => error instanceof kind)) throw error;
  }
}

/** Whatever was read must be written as text that reads back the same. */
function assertRoundTrip(type, rdata) {
  const { formatRdata, parseRdata } = load("dns/rdata");
  const text = formatRdata(type, rdata);
  if (!text.startsWith("\\#"))
    assert.equal(parseRdata(type, text, load("dns/name").parseName), rdata, `${type} ${text}`);
}

const examples = () =>
  [...load("dns/types/registry").CODECS].map(([type, { example }]) => ({
    type,
    example: example.replace(/<.*?>/g, "AAAAAAAA"),
  }));

const TARGETS = {
  wire: {
    seeds: () =>
      examples().map(({ type, example }) => {
        const data =
          tolerating(() => load("dns/rdata").parseRdata(type, example, load("dns/name").parseName)) ??
          "\0\0\0\0\0\0";
        const records = [type, "OPT", "TSIG"].map((type) => ({
          name: "www.example.test.",
          type,
          class: 1,
          ttl: 60,
          data,
        }));
        return load("dns/message").encodeRequest(1, {
          opcode: "QUERY",
          question: { name: "example.test.", type },
          prerequisites: records.slice(0, 1),
          updates: records,
        });
      }),
    run(bytes) {
      const message = tolerating(() => load("dns/message").decodeMessage(bytes));
      if (!message) return;
      for (const { type, dataOffset, dataLength } of [...message.answers, ...message.authorities]) {
        assertRoundTrip(type, load("dns/rdata").readRdata(type, bytes, dataOffset, dataLength));
      }
      const style = {
        ...load("doors/dig/settings").defaultQuery("dig", true),
        multiline: bytes[0] % 2 === 0,
      };
      load("doors/dig/message-text").messageLines(message, style);
      tolerating(() => new (load("dns/transfer").Transfer)("example.test.", "server").take(message));
      const key = new (load("dns/tsig-key").TsigKey)(
        "www.example.test.",
        "hmac-sha256",
        new (load("base/secret").Secret)("c2VjcmV0"),
      );
      tolerating(() =>
        new (load("dns/tsig").TsigExchange)(key, "server").verify({
          ...message,
          additionals: message.authorities,
        }),
      );
    },
  },

  "master-file": {
    seeds: () => [
      ...examples().map(({ type, example }) => `a 60 IN ${type} ( ${example} ) ; note\n`),
      '$TTL 1h30m\n$ORIGIN b\n@ TXT "a\\"\\200"\n IN 2w A 192.0.2.1\n$GENERATE 1-9/2 n${0,3,x} CNAME $.a\n$INCLUDE other c\nx [AGE:1] TYPE1 \\# 4 00000000\n',
    ],
    run(bytes) {
      const text = bytes.toString();
      // A large range is slow by right, and would only stall the search.
      if (/\$GENERATE\s+\S*\d{4}/i.test(text)) return;
      const read = () =>
        load("dns/master-file/reader").parseMasterFile(text, join(folder, "zone"), "example.test.", {
          root: folder,
          defaultTtl: 60,
        });
      for (const { type, rdata } of tolerating(read)?.sets ?? [])
        for (const one of rdata) assertRoundTrip(type, one);
    },
  },

  "records-file": {
    seeds: () => [
      'Name;Type;TTL;Priority;Value;Note\n@;MX;1 hour;10;mail;x\na;TXT;;;"b;""c""";\n',
      "_dmarc\t300\tTXT\tv=DMARC1; p=reject\n",
      ";; Domain: example.test.\n;; Exported: 1\n@ 1 IN SOA a.b c.d 1 2 3 4 5\n@ 1 CNAME a. ; cf_tags=cf-proxied:true\n",
      'a 60 AWS ALIAS A b Z1 true\nb 60 IN A 192.0.2.1 ; AWS routing="FAILOVER"\n',
      "_a._b.@ 60 IN SRV 1 2 3 @\n@ 60 IN A Parked\n",
      '{"ResourceRecordSets":[{"Name":"\\\\052.example.test.","Type":"A","TTL":1,"ResourceRecords":[{"Value":"192.0.2.1"}]}]}',
      "kind: dns#resourceRecordSet\nname: example.test.\nrrdatas: [1 a.]\nttl: 1\ntype: MX\n",
      '{"dns_providers":[],"domains":[{"name":"example.test","records":[{"type":"CAA","name":"@","caatag":"issue","target":"a"}]}]}',
    ],
    run(bytes) {
      const files = { ...load("base/file-tree").DISK, read: () => bytes };
      if (/\$GENERATE/i.test(bytes.toString("latin1").replaceAll("\0", ""))) return;
      const { readRecordsFile } = load("project/import/formats/read-records-file");
      const read = () => readRecordsFile(join(folder, "zone"), "example.test.", { files, root: folder });
      for (const { type, rdata } of tolerating(read)?.sets ?? [])
        for (const one of rdata) assertRoundTrip(type, one);
    },
  },

  manifest: {
    seeds: () => [
      ...examples().map(
        ({ type, example }) =>
          `zones:\n  a.test:\n    records:\n      b: { ${type}: { ttl: 1h, values: ['${example}'] } }\n`,
      ),
      `x-a: &a { A: [192.0.2.1] }
owner: me
backends: { b: { type: rfc2136, server: "[::1]:53", key: { name: k, secret: { env: K } }, transfer: { server: h } }, f: { type: zonefile } }
defaultBackend: b
groups: { g: { admins: [u], email: a@b.c } }
policy: { minTtl: 3, protectedNames: ["a.*", 192.0.2.0/24], dottedHosts: [{ zone: "*", types: A, dots: 1 }] }
notify: { email: { server: h, from: a@b.c, to: a@b.c } }
zones:
  café.test:
    manage: all
    ignore: [{ name: "_a*", types: TXT }]
    acl: [{ group: g, accessLevel: Read, recordMask: "w.*" }]
    records: { "@": { <<: *a, TXT: hi }, "*.c": *a, d: { NS: e.d } }
`,
    ],
    run(bytes) {
      // That key would have it read any file on the machine.
      if (/recordsFrom/.test(bytes.toString("latin1").replaceAll("\0", ""))) return;
      const file = join(folder, "dnsform.yaml");
      writeFileSync(file, bytes);
      tolerating(() => {
        const { declared } = load("project/load").loadManifest(file);
        const lints = declared.records.flatMap((records) => load("model/zone-lint").lintZone(records));
        const problems = [
          ...load("planner/validate").validateDeclarations(declared),
          ...load("model/lint").lintDeclarations(declared),
          ...lints,
        ];
        problems.forEach(load("base/problems").describeProblem);
      });
    },
  },

  mail: {
    seeds: () => [
      "v=spf1 a/24//64 ?mx:a.test ip4:192.0.2.0/24 ip6:::1 exists:%{l1r+-}.%{d} exp=a.test -all\nv=spf1 mx",
      "v=spf1 include:a.test include:s._domainkey.a.test. redirect=_dmarc.a.test",
      "v=DMARC1; p=reject; pct=50; fo=0:d; ri=60; adkim=s; rua=mailto:a@a.test!1m,https://a.test",
      'v=DKIM1; k=rsa; n=a; p=MIEDAgEB\nk=rsa; p=MIIA""AwIBAQ==',
      `v=DKIM1; k=ed25519; p=${"A".repeat(43)}=`,
    ],
    run(bytes) {
      const { txtFromBytes } = load("dns/types/txt");
      const lines = bytes.toString("latin1").split("\n");
      const rdata = tolerating(() => lines.map((line) => txtFromBytes(Buffer.from(line, "latin1")))) ?? [];
      const sets = ["a.test.", "_dmarc.a.test.", "s._domainkey.a.test."].map((name) => ({
        name,
        type: "TXT",
        ttl: 60,
        rdata,
      }));
      const find = (ref) => sets.find(({ name, type }) => name === ref.name && type === ref.type);
      // A linter only warns, so here nothing may be thrown.
      for (const set of sets)
        load("model/mail/mail-warnings")
          .mailWarnings(set, find)
          .forEach(load("base/problems").describeProblem);
    },
  },

  "dig-options": {
    seeds: () =>
      load("doors/dig/options").OPTIONS.map(
        ({ names: [name], value }) =>
          `@::1 a.test ixfr=1 ch ${name}${value ? `${name[0] === "+" ? "=" : " "}1` : ""} -x ::1`,
      ),
    run(bytes) {
      const { DigError, defaultGlobals, defaultQuery } = load("doors/dig/settings");
      const words = bytes.toString().split(" ");
      // That option reads a file.
      if (words.some((word) => /^-\w*k/.test(word))) return;
      for (const tool of ["dig", "mdig"]) {
        tolerating(() => {
          const line = new (load("doors/dig/arguments").CommandLine)(
            tool,
            defaultQuery(tool, false),
            defaultGlobals(),
          );
          line.read(words);
          for (const query of line.queries) {
            for (const labels of load("doors/dig/names").candidates(query, line.globals)) {
              load("dns/message").decodeMessage(
                load("doors/dig/request").encodeQuestion(1, { ...query, labels, type: query.type ?? 1 }),
              );
            }
          }
        }, DigError);
      }
    },
  },

  "named-conf": {
    seeds: () => [
      'options { directory "/var/named"; }; // a\ninclude "a.conf"; # b\n',
      'view "in" { match-clients { !10/8; any; }; /* c */ zone "a.test" IN { type primary; file "a\\"b"; }; };',
    ],
    run(bytes) {
      tolerating(() =>
        load("project/import/named-conf/statements").parseStatements(bytes.toString(), "named.conf"),
      );
    },
  },

  signature: {
    seeds: () =>
      ["20260101T000000Z", "Thu, 01 Jan 2026 00:00:00 GMT"].map(
        (date) =>
          `/zones/a%2Fb?x=1&y=%ff\nAWS4-HMAC-SHA256 Credential=key/20260101/r/s/aws4_request, SignedHeaders=host;x-amz-date, Signature=${"0".repeat(64)}\n${date}\nbody`,
      ),
    run(bytes) {
      const [url, authorization, date, body = ""] = bytes.toString("latin1").split("\n");
      const request = {
        method: "GET",
        url,
        headers: { host: "h", authorization, "x-amz-date": date },
        body: Buffer.from(body),
      };
      tolerating(() => {
        load("doors/rest/signature")
          .readSignature(request)
          .verify(new (load("base/secret").Secret)("secret"), 2 ** 31);
        assert.fail("a made-up signature was accepted");
      });
    },
  },
};

module.exports = { TARGETS, fuzz: (bytes) => TARGETS[process.env.FUZZ_TARGET].run(Buffer.from(bytes)) };
