/** Matches the whole text, where `*` stands for any run of characters. It never backtracks. */
export function matchesGlob(text: string, glob: string): boolean {
  const [first = "", ...middle] = glob.split("*");
  const last = middle.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;
  let position = first.length;
  for (const piece of middle) {
    const found = text.indexOf(piece, position);
    if (found < 0) return false;
    position = found + piece.length;
  }
  return text.length - position >= last.length && text.endsWith(last);
}

/** As `matchesGlob`, where also `?` stands for any character, and `[a-z]` or `[!a-z]` for one of a set. */
export function matchesShellGlob(text: string, glob: string): boolean {
  const pieces: ((char: string) => boolean)[][] = [[]];
  for (const [token, negated, set] of glob.matchAll(/\[(!?)(\]?[^\]]*)\]|./gs)) {
    const ranges = [...(set ?? token).matchAll(/(.)(?:-(.))?/gs)];
    const isListed = (char: string) => ranges.some(([, low = "", high = low]) => low <= char && char <= high);
    if (token === "*") pieces.push([]);
    else pieces.at(-1)?.push((char) => token === "?" || isListed(char) === !negated);
  }
  let position = 0;
  return pieces.every((piece, index) => {
    const latest = text.length - piece.length;
    const earliest = index === pieces.length - 1 ? Math.max(position, latest) : position;
    for (let start = earliest; start <= (index === 0 ? Math.min(0, latest) : latest); start++) {
      if (!piece.every((fits, at) => fits(text.charAt(start + at)))) continue;
      position = start + piece.length;
      return true;
    }
    return false;
  });
}
