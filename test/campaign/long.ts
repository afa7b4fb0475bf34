// npm run campaign [-- RUNS [SEED]]
import { campaign } from "./campaign";

const [runs = 1000, seed = 2] = process.argv.slice(2).map(Number);

void campaign({ runs, seed, lanes: 8 }).then(({ struck, flaws }) => {
  console.table(struck);
  console.log(
    [
      ...flaws,
      `${Object.values(struck).reduce((sum, count) => sum + count)} faulted runs, ${flaws.length} with a flaw`,
    ].join("\n\n"),
  );
  process.exitCode = flaws.length > 0 ? 1 : 0;
});
