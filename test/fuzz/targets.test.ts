import { TARGETS } from "./targets";

/** Inputs that the fuzzer has found a fault with, a byte in each character. */
const FINDS = {};

test.each(Object.keys(TARGETS))("the %s parser takes its seeds and the fuzzer's finds", (name) => {
  const inputs = [
    ...TARGETS[name].seeds(),
    ...(FINDS[name] ?? []).map((text) => Buffer.from(text, "latin1")),
  ];
  expect(inputs.length).toBeGreaterThan(1);
  for (const input of inputs) expect(() => TARGETS[name].run(Buffer.from(input))).not.toThrow();
});
