import { type Scenario, type Step, times } from "../scenario";

const NOT_ATOMIC = /take \d+ writes/;
const SPLIT = {
  Azure: NOT_ATOMIC,
  BIND: NOT_ATOMIC,
  Cloudflare: NOT_ATOMIC,
  Knot: NOT_ATOMIC,
  PowerDNS: NOT_ATOMIC,
  "Route 53": NOT_ATOMIC,
};
/** Long names fill a message with few sets, which keeps this quick. */
const HOST = "h".repeat(50);

function hosts(count: number, ttl: number): Step {
  return {
    records: Object.fromEntries(
      times(count, (index) => [`${HOST}${index}`, { A: { ttl, values: "192.0.2.1" } }]),
    ),
    holds: times(count, (index) => `${HOST}${index} ${ttl} A 192.0.2.1`),
  };
}

function texts(letter: string): Step {
  const text = letter.repeat(200);
  return {
    records: Object.fromEntries(times(100, (index) => [`t${index}`, { TXT: text }])),
    holds: times(100, (index) => `t${index} 300 TXT "${text}"`),
  };
}

export const SIZE: Scenario[] = [
  {
    title: "more sets than one write holds are made, and get a new TTL",
    steps: [hosts(600, 300), { ...hosts(600, 60), warns: SPLIT }],
  },
  { title: "100 texts of 200 bytes are made and replaced", steps: [texts("a"), texts("b")] },
];
