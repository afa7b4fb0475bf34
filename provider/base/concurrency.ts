import { type Problem, problemsOf, throwIfAny } from "./problems";

/** Runs `work` on a few items at a time. Every item is tried, and the problems of all are thrown together. */
export async function mapAll<Item, Result>(
  items: readonly Item[],
  width: number,
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const failures: Problem[][] = [];
  const queue = items.entries();
  const worker = async () => {
    for (const [index, item] of queue) {
      try {
        results[index] = await work(item);
      } catch (error) {
        failures[index] = problemsOf(error);
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(width, items.length) }, worker));
  throwIfAny(failures.flat());
  return results;
}
