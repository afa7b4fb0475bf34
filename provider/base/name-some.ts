/** The first few items of a list, and how many more it has: `a, b and 3 more`. */
export function nameSome<Item>(items: readonly Item[], most: number, name: (item: Item) => string): string {
  const more = items.length > most ? ` and ${items.length - most} more` : "";
  return items.slice(0, most).map(name).join(", ") + more;
}
