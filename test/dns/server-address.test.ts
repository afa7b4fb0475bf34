import { formatServerAddress, parseServerAddress } from "../../provider/dns/server-address";

test.each([
  ["192.0.2.1", "192.0.2.1:53"],
  ["Bind_1.example.test.:5353", "bind_1.example.test.:5353"],
  ["2001:db8::53", "[2001:db8::53]:53"],
  ["[2001:DB8::53]:54", "[2001:db8::53]:54"],
])("%s is %s", (text, canonical) => {
  expect(formatServerAddress(parseServerAddress(text))).toBe(canonical);
});

test.each([
  "",
  ":53",
  "a:",
  "a:0",
  "a:65536",
  "a b",
  "dns://a",
  "[a]:53",
  "10.1",
  "0x7f",
  "192.0.2.256",
  "5353",
])("%j is refused", (text) => expect(() => parseServerAddress(text)).toThrow("is not an address"));
