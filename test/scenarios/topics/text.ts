import type { Scenario } from "../scenario";

const txt = (title: string, value: unknown, ...served: string[]): Scenario => ({
  title,
  steps: [
    {
      records: { "k1._domainkey": { TXT: value } },
      holds: served.map((data) => `k1._domainkey 300 TXT ${data}`),
    },
    // The old value goes back to the backend, as the check for a conflict.
    { records: { "k1._domainkey": { TXT: "next" } }, holds: ['k1._domainkey 300 TXT "next"'] },
  ],
});

const BINARY = txt("binary text stays", '"\\000\\009\\010\\127\\255"', '"\\000\\009\\010\\127\\255"');
const EMPTY = txt("an empty string is a value", '""', '""');

export const TEXT: Scenario[] = [
  txt("a long TXT is split at 255 bytes", "k".repeat(300), `"${"k".repeat(255)}" "${"k".repeat(45)}"`),
  txt("a semicolon needs no escape", "v=DMARC1; p=reject", '"v=DMARC1; p=reject"'),
  txt("quotes and backslashes stay", 'a"b\\c', '"a\\"b\\\\c"'),
  txt("text outside ASCII is UTF-8", "café", '"caf\\195\\169"'),
  {
    ...BINARY,
    steps: BINARY.steps.with(0, {
      ...BINARY.steps[0],
      feature: "A zero byte in a TXT",
      refused: { Azure: /a string that is not text/ },
      explained: { Samba: /TXT holds a zero byte/ },
    }),
  },
  txt("fixed splits stay", '"a=1" "b=2"', '"a=1" "b=2"'),
  {
    ...EMPTY,
    steps: EMPTY.steps.with(0, {
      ...EMPTY.steps[0],
      feature: "An empty TXT",
      refused: { Azure: /has an empty value/ },
    }),
  },
  txt("one value is one record", { values: "hello" }, '"hello"'),
  txt("values that differ only in case are two records", ["Token", "token"], '"Token"', '"token"'),
  {
    title: "an en dash in an SPF policy is kept, with a warning",
    steps: [
      {
        records: { "@": { TXT: "v=spf1 –all" } },
        holds: ['@ 300 TXT "v=spf1 \\226\\128\\147all"'],
        warns: { all: /SPF policy .* outside ASCII/ },
      },
    ],
  },
  {
    title: "a change of case in a TXT is a change",
    steps: [
      { records: { t: { TXT: "abc" } }, holds: ['t 300 TXT "abc"'] },
      { records: { t: { TXT: "ABC" } }, holds: ['t 300 TXT "ABC"'] },
    ],
  },
  {
    title: "someone else's split is no change, and can be replaced",
    live: ['t 300 TXT "hello " "world"'],
    steps: [
      { records: { t: { TXT: "hello world" } }, changesNothing: true },
      { records: { t: { TXT: "bye" } }, holds: ['t 300 TXT "bye"'] },
    ],
  },
];
