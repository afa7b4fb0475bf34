import type { Scenario } from "../scenario";

const www = (values) => ({ www: { A: { values, ptr: true } } });

export const PTRS: Scenario[] = [
  {
    title: "an automatic PTR comes, moves and goes with its address",
    reverse: "100.51.198.in-addr.arpa",
    steps: [
      { records: www("198.51.100.1"), holds: ["www 300 A 198.51.100.1"], ptrs: ["1 300 PTR www.@"] },
      { records: www("198.51.100.2"), holds: ["www 300 A 198.51.100.2"], ptrs: ["2 300 PTR www.@"] },
      { records: {}, ptrs: [] },
    ],
  },
];
