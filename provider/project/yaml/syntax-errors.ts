import type { YAMLException } from "js-yaml";
import type { Problem } from "../../base/problems";

/** What a faulty line looks like, and what its writer probably has to do. */
const ADVICE: readonly [RegExp, string][] = [
  [/^ *\t/, "indent with spaces, not tabs"],
  [/^```/, "remove the Markdown fence around the manifest"],
  [/^(<{7}|={7}|>{7})/, "finish the merge: this is a conflict marker"],
  [/(^|[\s[{,])@/, 'quote what starts with @, as in "@"'],
  [/(^|[\s[{,])\*([.:]|\s|$)/, 'quote a wildcard name, as in "*.app"'],
  [/::(\s|$)/, 'quote an address that ends in a colon, as in "2001:db8::"'],
  [/:\s+"[^"]*"\s+"/, `put single quotes around the whole value, as in '"a" "b"'`],
  [/"[^"]*\\/, "use single quotes around text that holds a backslash"],
];

/** To YAML these are letters, so the parser stumbles only further on. */
const ODD_SPACE = /(?:^ *|:)[\u00a0\u2000-\u200b\u202f\u3000]/;

/** The library's message quotes the file, which may hold a secret, so only its own words are kept. */
export function syntaxProblem(file: string, text: string, { reason, mark }: YAMLException): Problem {
  const cause = reason.replace(/ ("|!<).*|(?<=(characters|malformed)): .*/s, "");
  const lines = text.slice(0, mark.position + 1000).split("\n");
  const odd = lines.slice(0, mark.line + 1).findLastIndex((line) => ODD_SPACE.test(line.slice(0, 1000)));
  const faulty = lines[0]?.startsWith("```") ? lines[0] : (lines[mark.line] ?? "");
  const slashes = lines
    .slice(0, mark.line + 1)
    .findLastIndex((line) => /^\s*\/[/*]/.test(line.slice(0, 1000)));
  const advice =
    ADVICE.find(([pattern]) => pattern.test(faulty.slice(0, 1000)))?.[1] ??
    (slashes < 0 ? undefined : `remove the comment on line ${slashes + 1}, or start it with #`) ??
    (odd < 0 ? undefined : `retype the spaces of line ${odd + 1}: one is a no-break or other special space`);
  return {
    code: "InvalidYaml",
    message: `this is not valid YAML (${cause})`,
    fix: advice ?? generalAdvice(cause),
    place: { file, line: mark.line + 1, column: mark.column + 1 },
  };
}

function generalAdvice(cause: string): string {
  if (cause.includes("maxDepth")) return "nest less deeply, or look for brackets that are not closed";
  if (cause.includes("alias"))
    return "define the anchor earlier in this file, or quote text that starts with *";
  if (cause.includes("tag")) return "remove the tag, or quote text that starts with !";
  if (/^unexpected end|flow collection/.test(cause))
    return "look for a missing comma, bracket or quote up to here";
  return 'check the indentation here and on the line above, and quote any value that holds ": "';
}
