import { inspect } from "node:util";
import { keyNameOf, resolveKey } from "../../provider/backends/rfc2136/credentials";
import { locateRfc2136 } from "../../provider/backends/rfc2136";
import { scratch } from "../support/scratch";

const SECRET = "c2VjcmV0LXNlY3JldC1zZWNyZXQt//8vc2VjcmV0LXM=";
const block = (name = "Deploy", algorithm = "hmac-sha256", secret = SECRET) =>
  `key "${name}" {\r\n\talgorithm ${algorithm};\r\n\tsecret "${secret}";\r\n};\r\n`;
const folder = scratch({
  "plain.key": block(),
  "commented.key": `# key "a" {\n/* key "b" { }; */ key deploy{secret "${SECRET}"; // why\nalgorithm "HMAC-SHA256";};`,
  "two.key": block() + block("other"),
  "swapped.key": block("deploy", SECRET, "hmac-sha256"),
  "cut.key": `key "deploy" { secret "${SECRET}`,
  secret: `${SECRET}\n`,
});
const macOf = (key) => resolveKey(key, folder).sign(Buffer.alloc(0)).toString("hex");

test("every way to give a key gives the same key", () => {
  process.env.DNSFORM_TEST_SECRET = SECRET;
  for (const key of [
    { file: "plain.key" },
    { file: "commented.key" },
    { name: "deploy.", secret: { file: "secret" } },
    { name: "DEPLOY", algorithm: "HMAC-SHA256.", secret: { env: "DNSFORM_TEST_SECRET" } },
  ]) {
    expect([keyNameOf(key, folder), macOf(key)]).toEqual([
      "deploy.",
      macOf({ name: "deploy", secret: SECRET }),
    ]);
    expect(inspect(resolveKey(key, folder), { showHidden: true })).not.toMatch(/Buffer|c2Vj/);
  }
});

test.each([
  [{ file: "absent.key" }, "no such file"],
  [{ file: "two.key" }, "holds 2 keys"],
  [{ file: "swapped.key" }, "algorithm of the key deploy. is not supported"],
  [{ file: "cut.key" }, "not a whole TSIG key file"],
  [{ file: "secret" }, "not a whole TSIG key file"],
  [{ file: block() }, "seems to hold the secret"],
  [{ name: SECRET, secret: "YQ==" }, "seems to hold the secret"],
  [{ name: "deploy", secret: { env: SECRET } }, "seems to hold the secret"],
  [{ name: "deploy", secret: { env: "DNSFORM_TEST_UNSET" } }, "DNSFORM_TEST_UNSET is not set"],
  [{ name: "deploy", secret: { file: "plain.key" } }, "not base64"],
  [{ name: "deploy", secret: `${SECRET}!` }, "not base64"],
  [{ name: "deploy", secret: " " }, "is empty"],
])("a bad key is explained without its secret: %#", (key, cause) => {
  expect(() => resolveKey(key, folder)).toThrow(cause);
  expect(() => resolveKey(key, folder)).not.toThrow(/c2vjcmv0/i);
});

test("a location names the server and the key, and needs no secret", () => {
  const key = { name: "Deploy", secret: { env: "DNSFORM_TEST_UNSET" } };
  expect(locateRfc2136({ server: "NS.example.test", key }, folder)).toEqual({
    address: "ns.example.test:53",
    key: "deploy.",
  });
});
