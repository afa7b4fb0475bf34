import * as packet from "dns-packet";
import { decodeMessage } from "../../provider/dns/message";
import { Transfer } from "../../provider/dns/transfer";

const soa = (serial = 1) => ({ name: "zone.test", type: "SOA", data: { mname: "a", rname: "b", serial } });
const a = (name, data = "192.0.2.1", ttl = 60) => ({ name, type: "A", ttl, data });
const www = a("www.zone.test");

function transfer(...messages) {
  const machine = new Transfer("zone.test.", "the server");
  const ends = messages.map((message) => {
    const fields = Array.isArray(message) ? { answers: message } : { flags: message };
    return machine.take(decodeMessage(packet.encode({ type: "response", ...fields })));
  });
  return { ends, sets: machine.finish() };
}

test("a set is gathered across messages, without repeats or strays", () => {
  const { ends, sets } = transfer(
    [soa()],
    [www, a("other.test")],
    [],
    [a("WWW.zone.test", "192.0.2.2", 30), www, soa()],
  );
  expect(ends).toEqual([false, false, false, true]);
  expect([...sets].map(({ name, type, ttl, rdata }) => [name, type, ttl, rdata.length])).toEqual([
    ["zone.test.", "SOA", 0, 1],
    ["www.zone.test.", "A", 30, 2],
  ]);
});

test.each([
  [[], "closing SOA is missing"],
  [[[soa(), www]], "cut off after 2 records"],
  [[[soa(), www], 2], "the server sent SERVFAIL"],
  [[5], "answered REFUSED"],
  [[9], "does not serve that zone"],
  [[[]], "does not begin with the zone's SOA"],
  [[[www, soa()]], "does not begin with the zone's SOA"],
  [[[soa(), www, soa(2)]], "another SOA"],
  [[[soa(), soa(), www]], "after the closing SOA"],
  [[[soa(), { ...www, class: "CH" }, soa()]], "class other than IN"],
])("a broken transfer gives no zone: %#", (messages, cause) => {
  expect(() => transfer(...messages)).toThrow(cause);
});
