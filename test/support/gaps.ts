import { spawn } from "node:child_process";
import { once } from "node:events";

const ASKER = `
  const resolver = new (require("node:dns/promises").Resolver)();
  const [server, ...names] = process.argv.slice(1);
  resolver.setServers([server]);
  const result = { answers: 0, gaps: [] };
  process.on("message", () => process.send(result, () => process.exit())).on("disconnect", () => process.exit());
  (async () => {
    for (process.send("ready"); ; )
      for (const name of names) await resolver.resolve4(name).then(() => result.answers++, (error) => result.gaps.push(error.code));
  })();`;

/** Runs `work` while another process asks for the names without pause, and gives the answers that were empty. */
export async function gapsDuring(server: string, names: string[], work: () => Promise<unknown>) {
  const asker = spawn(process.execPath, ["-e", ASKER, server, ...names], {
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  try {
    await once(asker, "message");
    await work();
    asker.send("stop");
    const [{ answers, gaps }] = await once(asker, "message");
    expect(answers).toBeGreaterThan(0);
    return gaps;
  } finally {
    asker.kill();
  }
}
