import { inspect } from "node:util";
import { proxyFor } from "../../provider/base/proxy-for";

const originFor = (url, env) => proxyFor(new URL(url), env)?.origin;

test.each([
  ["https://a.test", { HTTPS_PROXY: "http://p.test:1" }, "http://p.test:1"],
  ["https://a.test", { HTTPS_PROXY: "http://p.test:1", https_proxy: "q.test:2" }, "http://q.test:2"],
  ["https://a.test", { HTTPS_PROXY: " https://p.test/ ", https_proxy: "" }, "https://p.test"],
  ["https://a.test", { HTTP_PROXY: "http://p.test:1" }, undefined],
  ["http://a.test", { HTTP_PROXY: "http://p.test:1", HTTPS_PROXY: "q.test:2" }, "http://p.test:1"],
  ["http://a.test", { http_proxy: "p.test:1", no_proxy: "b.test", NO_PROXY: "a.test" }, "http://p.test:1"],
  ["http://a.test", { http_proxy: "socks5://p.test:1", no_proxy: "a.test" }, undefined],
])("%s under %j goes through %s", (url, env, origin) => expect(originFor(url, env)).toBe(origin));

test.each([
  ["*", ["a.test", "[::1]"], []],
  ["a.test", ["a.test", "A.test.", "x.a.test:9"], ["xa.test", "a.test.x"]],
  [" .A.test, *.b.test c.test.", ["a.test", "x.a.test", "x.b.test", "c.test"], ["d.test"]],
  ["a.test:443,b.test:9", ["a.test", "b.test:9"], ["a.test:9", "b.test"]],
  ["10.0.0.0/8,192.0.2.1,2.2,1.1.1.1/99", ["10.9.8.7", "192.0.2.1"], ["192.0.2.10", "192.0.2.2", "1.1.1.1"]],
  [
    "::1,2001:db8::/48,[2001:db8:1::1]:9",
    ["[::1]", "[2001:db8::5]", "[2001:db8:1::1]:9"],
    ["[2001:db8:1::1]"],
  ],
  ["", ["169.254.169.254", "169.254.170.2", "[fd00:ec2::254]", "metadata.google.internal"], ["localhost"]],
])("NO_PROXY=%s", (NO_PROXY, direct, proxied) => {
  const hasProxy = (host) => originFor(`https://${host}`, { HTTPS_PROXY: "p.test:1", NO_PROXY });
  expect([...direct, ...proxied].filter(hasProxy)).toEqual(proxied);
});

test("a login is decoded, and kept from sight", () => {
  const proxy = proxyFor(new URL("https://a.test"), {
    HTTPS_PROXY: "http://CORP%5Cme:hunter2@é%2F%@p.test:1",
  });
  expect(proxy.login.reveal()).toBe(`Basic ${Buffer.from("CORP\\me:hunter2@é/%").toString("base64")}`);
  expect(inspect(proxy) + JSON.stringify(proxy)).not.toMatch(/hunter2|Basic/);
});

test.each([
  "socks5://me:hunter2@p.test",
  "http://me:12/hunter2@p.test",
  "me:1#hunter2@p.test",
  "p.test:hunter2",
])("%s is refused without being quoted", (https_proxy) =>
  expect(() => originFor("https://a.test", { https_proxy })).toThrow(
    /^https_proxy is not the URL(?!.*hunter2)/,
  ),
);
