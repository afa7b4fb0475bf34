import { isDeepStrictEqual } from "node:util";
import { numeral } from "../../../base/numeral";
import type { Problem } from "../../../base/problems";
import { isContainer, type Values } from "../../../resources/values";

/**
 * To print a plan, even an empty one, Terraform compares each item of a list with every other. So `records` may also
 * be a map, whose keys are mere labels. The shape sees a list either way.
 */
const LONGEST_LIST = 1000;

/** The records that Terraform sent: as the shape has them, as they were written, and their keys if they had any. */
export interface SentRecords {
  readonly items: readonly unknown[];
  readonly written: readonly unknown[];
  readonly keys?: readonly string[];
}

/** The records in the form that they were `sent` in. Each keeps its key, and its text if it has not changed. */
export function arrangeRecords(
  items: readonly unknown[],
  sent: SentRecords | undefined,
  write: (item: unknown) => unknown,
): unknown[] | Values {
  const places = new Map(sent?.items.map((item, index) => [labelOf(item), index]));
  const taken = new Set(sent?.keys);
  const entries = items.map((item) => {
    const label = labelOf(item);
    const place = places.get(label) ?? -1;
    places.delete(label);
    const isSame = isDeepStrictEqual(sent?.items[place], item);
    return [
      sent?.keys?.[place] ?? takeKey(label, taken),
      isSame ? sent?.written[place] : write(item),
    ] as const;
  });
  const isMap = sent?.keys !== undefined || items.length > LONGEST_LIST;
  return isMap ? Object.fromEntries(entries) : entries.map(([, written]) => written);
}

export function longListWarnings(sent: SentRecords | undefined): Problem[] {
  if (!sent || sent.keys || sent.items.length <= LONGEST_LIST) return [];
  return [
    {
      code: "LongList",
      message: `records is a list of ${numeral(sent.items.length)}, and the time and memory that Terraform needs to print a plan grow with the square of that`,
      fix: 'make it a map: { for set in LIST : "${set.name} ${set.type}" => set }',
    },
  ];
}

/** Turns each `records[3]` into `records["www A"]`. */
export function withRecordKeys(text: string, keys: readonly string[] = []): string {
  return text.replace(/\brecords\[(\d+)\]/g, (whole, index: string) => {
    const key = keys[Number(index)];
    return key === undefined ? whole : `records[${JSON.stringify(key)}]`;
  });
}

function labelOf(item: unknown): string {
  return isContainer(item) ? `${String(item.name)} ${String(item.type)}` : "";
}

function takeKey(label: string, taken: Set<string>): string {
  let key = label;
  for (let count = 2; taken.has(key); count++) key = `${label} ${count}`;
  taken.add(key);
  return key;
}
