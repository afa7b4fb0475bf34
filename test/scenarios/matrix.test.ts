import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Support } from "../../provider/backends/support";

const BACKENDS = join(__dirname, "../../provider/backends");
const PAGE = join(__dirname, "../../docs/backends.md");
const MATRIX = /(?<=<!-- matrix -->\n\n)[^]*?(?=\n\n<!-- end of matrix -->)/;

const yesOrNo = (can: boolean) => (can ? "yes" : "no");
const ROWS: Record<string, (support: Support) => string> = {
  Types: ({ types }) => (types === "any" ? "any" : types.join(", ")),
  "Applied whole or not at all": ({ atomicUnit }) => atomicUnit,
  "A write checks the old": ({ conflictCheck }) => conflictCheck,
  "Creates zones": ({ createsZones }) => yesOrNo(createsZones),
  "Alias records": ({ aliases }) => yesOrNo(aliases),
  "Changes signed zones": ({ changesSignedZones }) => yesOrNo(changesSignedZones),
};

/** Padded as Prettier pads it. */
function render(supports: Support[]): string {
  const rows = [
    ["", ...supports.map(({ backend }) => `\`${backend}\``)],
    ...Object.entries(ROWS).map(([label, cell]) => [label, ...supports.map(cell)]),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const rule = widths.map((width) => "-".repeat(width));
  return rows
    .toSpliced(1, 0, rule)
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`)
    .join("\n");
}

test("docs/backends.md shows what each backend declares (UPDATE_DOCS=1 rewrites it)", () => {
  const folders = readdirSync(BACKENDS).filter((name) => existsSync(join(BACKENDS, name, "index.ts")));
  const supports: Support[] = folders.map(
    (name) => jest.requireActual(join(BACKENDS, name, "support")).SUPPORT,
  );
  expect(supports.map(({ backend }) => backend)).toEqual(folders);

  const matrix = render(supports);
  if (process.env.UPDATE_DOCS) writeFileSync(PAGE, readFileSync(PAGE, "utf8").replace(MATRIX, matrix));
  expect(MATRIX.exec(readFileSync(PAGE, "utf8"))?.[0]).toBe(matrix);
});
