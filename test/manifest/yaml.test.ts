import fc from "fast-check";
import { isScalar, parse, parseDocument, stringify } from "yaml";
import { outlineOf, spotAt } from "../../provider/project/yaml/outline";
import { parseTrees } from "../../provider/project/yaml/tree";

const pieces = [..."ab01 .:-#\"'\\@*&,[]{}é;=\n", "no", "1e3", "null", "::"];
const scalar = fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((parts) => parts.join(""));
// The library writes invalid YAML for blank text, and for a dash that ends the first line.
const text = scalar.filter((value) => !/^(\s+$|-\n)/.test(value));
const { map } = fc.letrec((tie) => ({
  node: fc.oneof({ maxDepth: 3 }, text, fc.array(tie("node"), { minLength: 1, maxLength: 4 }), tie("map")),
  map: fc.dictionary(text, tie("node"), { maxKeys: 4, noNullPrototype: true }),
}));
const style = fc.record({
  collectionStyle: fc.constantFrom("block", "flow", "any"),
  defaultStringType: fc.constantFrom("PLAIN", "QUOTE_SINGLE", "QUOTE_DOUBLE"),
  indentSeq: fc.boolean(),
  lineWidth: fc.constantFrom(0, 30),
});
const documents = fc.tuple(map, style).map(([tree, options]) => stringify(tree, options));
const seeded = { seed: 3, numRuns: 500 };

function* leaves(tree, path = []) {
  if (typeof tree === "string") yield path;
  else
    for (const [key, child] of Object.entries(tree))
      yield* leaves(child, [...path, Array.isArray(tree) ? +key : key]);
}

function expectSamePositions(source) {
  const [document, outline] = [parseDocument(source, { schema: "failsafe" }), outlineOf(source)];
  for (const path of leaves(document.toJS())) {
    const node = document.getIn(path, true);
    expect([path, spotAt(outline, path).value]).toEqual([path, isScalar(node) && node.range[0]]);
  }
}

test("the quick parser reads what the reference parser reads", () => {
  const same = (source) => expect(parseTrees(source)).toEqual([parse(source, { schema: "failsafe" })]);
  fc.assert(fc.property(documents, same), seeded);
});

test("the outline has the positions of the reference parser", () => {
  fc.assert(fc.property(documents, expectSamePositions), seeded);
});

test.each(["block", "flow"])(
  "the outline is right in a %s map that it reads piece by piece",
  (collectionStyle) => {
    const tree = Object.fromEntries(Array.from({ length: 700 }, (_, n) => [`h${n}`, { A: [`a${n}`, "b"] }]));
    expectSamePositions(
      stringify({ records: tree }, { collectionStyle }).replaceAll("  h", "  # note\n\n  h"),
    );
  },
);
