import { join } from "node:path";
import { parse } from "yaml";
import { project } from "../cli/project";
import { scratch } from "../support/scratch";

const BACKENDS = {
  cloudflare: { type: "cloudflare", token: { env: "UNUSED" }, endpoint: "http://127.0.0.1:1" },
  route53: { type: "route53", endpoint: "http://127.0.0.1:1" },
};

/** A file is read without a word to the backend. */
async function imported(text, backend, name = "records") {
  const path = join(scratch({ [name]: text }), name);
  const result = await project({ backends: { b: backend } }).run(`import example.test --from ${path}`);
  expect(result).toMatchObject({ status: 0 });
  const { records, ignore } = parse(result.stdout).zones["example.test"];
  return { records, ignore, stderr: result.stderr };
}

const printIr = (records, meta = {}) =>
  JSON.stringify({ dns_providers: [], domains: [{ name: "example.test", records, meta }] });
const a = (name, target, more = {}) => ({ name, type: "A", target, ttl: 60, ...more });

test.each([
  [
    "Cloudflare's export",
    "www 1 IN A 192.0.2.1 ; cf_tags=cf-proxied:true\nmail 1 IN A 192.0.2.2 ; cf_tags=cf-proxied:false\n",
    "records",
  ],
  [
    "DNSControl",
    printIr([a("www", "192.0.2.1"), a("mail", "192.0.2.2", { ttl: 1, meta: { cloudflare_proxy: "off" } })], {
      cloudflare_proxy_default: "on",
    }),
    "ir.json",
  ],
  [
    "octoDNS",
    `www: { type: A, ttl: 60, value: 192.0.2.1, octodns: { cloudflare: { proxied: true } } }
mail: { type: A, value: 192.0.2.2, octodns: { cloudflare: { auto-ttl: true } } }`,
    "example.test.yaml",
  ],
])("%s keeps the proxy and automatic TTLs only for a backend that has them", async (_, text, name) => {
  expect(await imported(text, BACKENDS.cloudflare, name)).toEqual({
    records: {
      www: { A: { values: "192.0.2.1", proxied: true } },
      mail: { A: { values: "192.0.2.2", ttl: "auto" } },
    },
    stderr: "",
  });
  const elsewhere = await imported(text, BACKENDS.route53, name);
  expect(JSON.stringify(elsewhere.records)).not.toMatch(/proxied|auto/);
  expect(elsewhere.stderr).toMatch(/prox/);
});

test("Cloudflare's export keeps a proxied CNAME at the apex for Cloudflare", async () => {
  const text = "@ 1 IN CNAME lb.test. ; cf_tags=cf-proxied:true\n@ 60 IN MX 1 mx.test.\n";
  expect(await imported(text, BACKENDS.cloudflare)).toEqual({
    records: { "@": { CNAME: { values: "lb.test.", proxied: true }, MX: expect.anything() } },
    stderr: "",
  });
  expect((await imported(text, BACKENDS.route53)).ignore).toMatchObject([{ name: "@" }]);
});

const entry = (SetIdentifier, Weight, more) => ({
  Name: "api.example.test.",
  Type: "CNAME",
  SetIdentifier,
  Weight,
  ...more,
});

test.each([
  [
    "Route 53's listing",
    JSON.stringify({
      ResourceRecordSets: [
        entry("the blue", 90, { TTL: 30, HealthCheckId: "hc", ResourceRecords: [{ Value: "b.test." }] }),
        entry("green", 0, {
          AliasTarget: { DNSName: "g.test.", HostedZoneId: "Z1", EvaluateTargetHealth: false },
        }),
      ],
    }),
  ],
  [
    "cli53",
    `api 30 IN CNAME b.test. ; AWS routing="WEIGHTED" weight=90 healthCheckId="hc" identifier="the blue"
api 86400 AWS ALIAS CNAME g.test. Z1 false ; AWS routing="WEIGHTED" weight=0 identifier="green"
`,
  ],
  [
    "DNSControl",
    printIr([
      a("api", "b.test.", {
        type: "CNAME",
        ttl: 30,
        meta: { r53_set_identifier: "the blue", r53_weight: "90", r53_health_check_id: "hc" },
      }),
      a("api", "g.test.", {
        type: "R53_ALIAS",
        r53_alias: { type: "CNAME", zone_id: "Z1" },
        meta: { r53_set_identifier: "green", r53_weight: "0" },
      }),
    ]),
  ],
])("%s keeps routes", async (_, text) => {
  const routing = {
    "the blue": { weight: 90, ttl: 30, healthCheck: "hc", values: "b.test." },
    green: { weight: 0, values: "alias g.test. Z1" },
  };
  expect(await imported(text, BACKENDS.route53)).toEqual({
    records: { api: { CNAME: { routing } } },
    stderr: "",
  });
});

test.each([
  ['routing="FAILOVER" failover="SECONDARY"', { failover: "secondary" }],
  ['routing="LATENCY" region="us-west-1"', { region: "us-west-1" }],
  [
    'routing="GEOLOCATION" countryCode="US" subdivisionCode="CA"',
    { location: { country: "US", subdivision: "CA" } },
  ],
  ['routing="MULTIVALUE"', { multivalue: true }],
])("cli53's %s", async (words, policy) => {
  const { records } = await imported(
    `api 5 IN A 192.0.2.1 ; AWS ${words} identifier="a"\n`,
    BACKENDS.route53,
  );
  expect(records.api.A.routing).toEqual({ a: { ...policy, ttl: 5, values: "192.0.2.1" } });
});

test.each([
  ["an unknown policy", 'api 5 IN A 192.0.2.2 ; AWS routing="CIDR" identifier="b"'],
  ["an alias into $self", 'api 5 AWS ALIAS A x $self false ; AWS routing="WEIGHTED" weight=1 identifier="b"'],
  ["a plain value", "api 5 IN A 192.0.2.2"],
])("a routed set with %s is ignored whole", async (_, line) => {
  const text = `api 5 IN A 192.0.2.1 ; AWS routing="WEIGHTED" weight=1 identifier="a"\n${line}\n`;
  const { records, ignore } = await imported(text, BACKENDS.route53);
  expect([records, ignore]).toEqual([{}, [{ name: "api", types: ["A"] }]]);
});
