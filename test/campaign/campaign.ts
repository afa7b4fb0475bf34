import { startPostgres } from "../support/postgres";
import { type Fault, FAULTS, startLane } from "./lane";
import { randomFrom } from "./model";

/** Runs until each fault has struck its share of `runs`. Half of the lanes have SQLite, and half PostgreSQL. */
export async function campaign({ runs, seed, lanes }: { runs: number; seed: number; lanes: number }) {
  const postgres = await startPostgres();
  const struck = Object.fromEntries(FAULTS.map((fault) => [fault, 0])) as Record<Fault, number>;
  const flaws: string[] = [];
  const drive = async (_: unknown, index: number) => {
    const lane = await startLane(index % 2 === 1 ? await postgres.newDatabase() : undefined);
    const random = randomFrom(seed * 1000 + index);
    try {
      // Each lane has a fixed list of faults, so a seed repeats a lane's manifests and fault points.
      const share = (fault: Fault) =>
        Math.ceil(
          runs / FAULTS.length / (fault === "full disk" || fault === "dead store" ? lanes / 2 : lanes),
        );
      const due = lane.faults.flatMap((fault) => Array<Fault>(share(fault)).fill(fault));
      for (let step = 0; due.length > 0; step++) {
        const [fault] = due.splice(random(due.length), 1);
        const result = await lane.run(fault, randomFrom(random(2 ** 24)));
        if (result.fired) struck[fault]++;
        else due.push(fault);
        if (result.flaws.length > 0)
          flaws.push(`seed ${seed}, lane ${index}, step ${step}, ${fault}: ${result.flaws.join("; ")}`);
      }
    } finally {
      await lane.stop();
    }
  };
  await Promise.all(Array.from({ length: lanes }, drive)).finally(() => postgres.stop());
  return { struck, flaws };
}
