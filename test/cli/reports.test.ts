import { marked } from "marked";
import { parse } from "parse5";
import { project } from "./project";

const HOSTILE =
  "<script>alert(1)</script></details> **bold** [a](b) @someone |\n```\n# heading\u001b[2J\u202e";
const LABEL = "<img src=x>|*b*`";

function* nodesOf(node) {
  yield node;
  for (const child of node.childNodes ?? []) yield* nodesOf(child);
}
const tagsOf = (html) => [...nodesOf(parse(html))].flatMap(({ tagName }) => tagName ?? []);
const textOf = (html) => [...nodesOf(parse(html))].map(({ value }) => value ?? "").join("");

describe("a hostile text stays text", () => {
  const manifest = (text) => ({
    backends: { [LABEL]: { type: "zonefile" } },
    groups: { [LABEL]: { admins: ["a"], description: text } },
    zones: { "example.test": { records: { x: { TXT: text } } } },
  });
  let dns;
  beforeAll(async () => {
    dns = project(manifest(HOSTILE));
    await dns.run(`apply --yes --comment ${HOSTILE.replaceAll(" ", "")}`);
    dns.declare(manifest(`${HOSTILE}!`));
  });

  test.each(["plan", "drift", "history"])("in every format of %s", async (command) => {
    const report = async (format) => (await dns.run(`${command} --format ${format}`)).stdout;
    for (const format of ["text", "json", "markdown", "html"])
      expect((await report(format)).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Cf}]/u);

    const [page, comment] = [await report("html"), marked.parse(await report("markdown"))];
    for (const html of [page, comment]) {
      expect(textOf(html)).toContain("<script>alert(1)</script></details> **bold** [a](b) @someone |");
      expect(textOf(html)).toContain(LABEL);
      expect(tagsOf(html).filter((tag) => ["img", "a", "em"].includes(tag))).toEqual([]);
    }
    expect(tagsOf(page).filter((tag) => tag === "script")).toHaveLength(1);
    expect(tagsOf(comment).filter((tag) => ["script", "h1"].includes(tag))).toEqual([]);
  });
});

test("Markdown leads with the summary, fits a comment, and gives every zone a share", async () => {
  const many = Object.fromEntries(
    Array.from({ length: 3000 }, (_, n) => [`h${n}`, { TXT: "`é".repeat(20) }]),
  );
  const dns = project({
    zones: { "a.test": { records: many }, "b.test": { records: { last: { A: "192.0.2.1" } } } },
  });
  const { stdout } = await dns.run("plan --format markdown");
  expect(stdout).toMatch(/^### dnsform plan\n\n\*\*Plan: 3003 to create/);
  expect(Buffer.byteLength(stdout)).toBeLessThan(65_536);
  expect(stdout).toMatch(/\+ last.b.test[^]*cut short/);
});
