import fc from "fast-check";
import { matchesGlob } from "../../provider/base/glob";
import { compilePattern } from "../../provider/model/access/pattern";
import { globsOf } from "../../provider/model/access/pattern-globs";

test.each([
  ["WWW.*", ["www*"]],
  ["*.dev", ["*.dev"]],
  ["(api|web)-\\d+", ["api-*", "web-*"]],
  ["(ab)+c", ["*c"]],
  ["(aa|bb|cc)(dd|ee|ff)", ["*"]],
])("the globs of %s are %j", (source, globs) => expect(globsOf(source).sort()).toEqual(globs));

test("whatever a pattern matches fits one of its globs", () => {
  const { pattern } = fc.letrec((tie) => ({
    pattern: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("a", "B", "\\.", ".", "[ab]", "[^a]", "^", "\\b"),
      fc
        .tuple(tie("pattern"), fc.constantFrom("", "|"), tie("pattern"))
        .map((parts) => `(${parts.join("")})`),
      fc.tuple(tie("pattern"), fc.constantFrom("*", "+", "?", "{2}", "+?")).map(([a, b]) => `(${a})${b}`),
    ),
  }));
  const texts = [""];
  for (const text of texts) if (text.length < 4) texts.push(...[..."ab."].map((char) => text + char));
  fc.assert(
    fc.property(pattern, (source) => {
      const globs = globsOf(source);
      const matched = texts.filter(compilePattern(source));
      expect(matched.filter((text) => !globs.some((glob) => matchesGlob(text, glob)))).toEqual([]);
    }),
    { seed: 1, numRuns: 300 },
  );
});
