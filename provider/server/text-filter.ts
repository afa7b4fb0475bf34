import { matchesGlob } from "../base/glob";

/** Finds what a user typed anywhere in a text, in any case. `*` stands for any characters. */
export function textFilter(typed: string): (text: string) => boolean {
  const glob = `*${typed.trim().toLowerCase()}*`;
  return (text) => matchesGlob(text.toLowerCase(), glob);
}
