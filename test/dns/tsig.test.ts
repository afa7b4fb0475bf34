import { createHmac } from "node:crypto";
import * as packet from "dns-packet";
import fc from "fast-check";
import { UserError } from "../../provider/base/problems";
import { Secret } from "../../provider/base/secret";
import { decodeMessage, encodeRequest } from "../../provider/dns/message";
import { TsigExchange } from "../../provider/dns/tsig";
import { TsigKey } from "../../provider/dns/tsig-key";

// BIND signs every message of a transfer, so a server that does not is played here, from RFC 8945 section 5.3.1.
const SECRET = Buffer.from("0123456789abcdef");
const key = new TsigKey("k.", "hmac-sha256", new Secret(SECRET.toString("base64")));
const hex = (text) => Buffer.from(text, "hex");
const ALGORITHM = Buffer.from("\x0bhmac-sha256\0");

function converse(signs, { age = 0, macBytes = 32 } = {}) {
  const tsig = new TsigExchange(key, "the server");
  const request = tsig.sign(encodeRequest(7, { opcode: "QUERY", question: { name: "test.", type: "AXFR" } }));
  let covered = [hex("0020"), request.subarray(-38, -6)];
  const timers = hex(`${(Math.floor(Date.now() / 1000) - age).toString(16).padStart(12, "0")}012c`);
  const messages = signs.map((signed, index) => {
    const reply = {
      id: 7,
      type: "response",
      answers: [{ name: `h${index}.test`, type: "A", data: "192.0.2.1" }],
    };
    covered.push(packet.encode(reply));
    if (!signed) return packet.encode(reply);
    const fields = index === 0 ? [hex("016b0000ff00000000"), ALGORITHM, timers, hex("00000000")] : [timers];
    const mac = createHmac("sha256", SECRET)
      .update(Buffer.concat([...covered, ...fields]))
      .digest();
    covered = [hex("0020"), mac];
    const sent = [Buffer.from([0, macBytes]), mac.subarray(0, macBytes)];
    const data = Buffer.concat([ALGORITHM, timers, ...sent, hex("000700000000")]);
    return packet.encode({ ...reply, additionals: [{ name: "k", type: "UNKNOWN_250", class: "ANY", data }] });
  });
  const verify = () => {
    for (const message of messages) tsig.verify(decodeMessage(message));
    tsig.finish();
  };
  return { messages, verify };
}

const gap = (length) => [true, ...Array(length).fill(false), true];

test.each([[gap(0)], [gap(3)], [[...gap(99), ...gap(99)]]])(
  "unsigned messages pass between signed ones: %#",
  (signs) => {
    expect(converse(signs).verify).not.toThrow();
  },
);

test.each([
  [gap(100), {}, "more than 99 unsigned"],
  [[false, true], {}, "is not signed"],
  [[true, false], {}, "ends with a message that is not signed"],
  [[true], { macBytes: 0 }, "does not match"],
  [[true], { macBytes: 16 }, "does not match"],
  [[true], { age: 600 }, "out of date"],
])("a reply is refused: %#", (signs, options, cause) => {
  expect(converse(signs, options).verify).toThrow(cause);
});

test("no byte of an unsigned message can change unnoticed", () => {
  const property = fc.property(fc.nat(), fc.integer({ min: 1, max: 255 }), (position, flip) => {
    const { messages, verify } = converse(gap(3));
    messages[2][position % messages[2].length] ^= flip;
    expect(verify).toThrow(UserError);
  });
  fc.assert(property, { seed: 8945, numRuns: 300 });
});
