/** The choice that `typed` is probably a slip for. */
export function closest(typed: string, choices: Iterable<string>): string | undefined {
  const plain = (text: string) => text.toLowerCase().replace(/[-_]/g, "");
  const word = plain(typed);
  let best: string | undefined;
  let least = word.length > 4 ? 3 : 2;
  for (const choice of choices) {
    if (Math.abs(plain(choice).length - word.length) >= least) continue;
    const distance = editDistance(word, plain(choice));
    if (distance < least) [best, least] = [choice, distance];
  }
  return best;
}

export function suggestion(typed: string, choices: readonly string[]): string {
  const guess = closest(typed, choices);
  if (guess !== undefined) return `did you mean "${guess}"?`;
  return `use one of: ${choices.slice(0, 20).join(", ")}${choices.length > 20 ? ", ..." : ""}`;
}

/** Swapping two neighbours counts as one edit. */
function editDistance(a: string, b: string): number {
  const width = b.length + 1;
  const table: number[] = [];
  const at = (i: number, j: number) => table[i * width + j] ?? Infinity;
  for (let i = 0; i <= a.length; i++) {
    for (let j = 0; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const kept = swapped ? at(i - 2, j - 2) + 1 : at(i - 1, j - 1) + Number(a[i - 1] !== b[j - 1]);
      table.push(i === 0 || j === 0 ? i + j : Math.min(kept, at(i - 1, j) + 1, at(i, j - 1) + 1));
    }
  }
  return at(a.length, b.length);
}
