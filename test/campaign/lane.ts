import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { startBind } from "../support/bind";
import { CLI_PATH, NOT_INHERITED } from "../support/cli";
import { startFaultProxy } from "../support/fault-proxy";
import { LOOPBACK } from "../support/ports";
import { scratch, writeFiles } from "../support/scratch";
import { startByteProxy } from "./byte-proxy";
import { flawsInHistory, NAMES, nextState, type Random, type State, stateOf, ZONES, zonesOf } from "./model";

export const FAULTS = [
  "kill",
  "drop",
  "stall",
  "dead server",
  "lost reply",
  "restart",
  "full disk",
  "dead store",
  "second writer",
] as const;
export type Fault = (typeof FAULTS)[number];

const BYSTANDERS = 'keep A 192.0.2.99\nkeep TXT "not ours"';
const APPLY = ["apply", "--yes", "--allow-mass-delete"];

/** A BIND, a store and a manifest, which go through one faulted run after another. `database` is a PostgreSQL URL. */
export async function startLane(database?: string) {
  const bind = await startBind({ zones: Object.fromEntries(ZONES.map((zone) => [zone, BYSTANDERS])) });
  const messages = await startFaultProxy(bind);
  const wire = await startByteProxy(messages.port);
  const storeWire = database ? await startByteProxy(Number(new URL(database).port)) : undefined;
  const folder = scratch();
  const store = storeWire
    ? Object.assign(new URL(database), { port: String(storeWire.port) }).href
    : join(folder, "store.db");

  const start = (...args: string[]) => {
    const child = spawn(process.execPath, [CLI_PATH, ...args, "--store", store], {
      cwd: folder,
      env: { ...process.env, ...NOT_INHERITED },
    });
    const printed = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"]) child[name].on("data", (text) => (printed[name] += text));
    return { child, ended: once(child, "close").then(([status]) => ({ status, ...printed })) };
  };
  const transfer = async () => (await Promise.all(ZONES.map((zone) => bind.axfr(zone)))).flat();
  const zoneOf = (name: string) => name.replace(/^\w+\./, "");
  const bystanders = await transfer();
  let state: State = stateOf([]);

  /** Applies a random manifest under the fault, then cleanly. Gives what went wrong, and whether the fault came at all. */
  async function run(fault: Fault, random: Random): Promise<{ fired: boolean; flaws: string[] }> {
    const [before, after] = [state, nextState(state, random)];
    const backend = { ...bind.backend, server: `${LOOPBACK}:${wire.port}` };
    writeFiles(folder, {
      "dnsform.yaml": JSON.stringify({
        owner: "campaign",
        backends: { bind: backend },
        zones: zonesOf(after),
      }),
    });
    const since = new Date().toISOString();
    const { child, ended } = start(...APPLY);

    const victim = NAMES[random(NAMES.length)];
    const tampers = fault === "second writer" && random(2) === 0;
    const intruders: string[] = [];
    let effect: Promise<unknown> | undefined;
    const effects = {
      kill: () => child.kill("SIGKILL"),
      restart: () => bind.restart(),
      // From here on, no file of the process may grow.
      "full disk": () => execFileSync("prlimit", ["--pid", String(child.pid), "--fsize=0"]),
      async "second writer"() {
        await bind.nsupdate(zoneOf(victim), `add ${victim} 60 ${tampers ? "A 192.0.2.200" : "HINFO a b"}`);
        intruders.push(...(await transfer()).filter((line) => line.includes(" HINFO ")));
      },
    };
    let countdown = random(fault === "lost reply" ? 4 : 18);
    const atMessage = async () =>
      void (
        countdown-- === 0 &&
        child.exitCode === null &&
        (await (effect = Promise.resolve(effects[fault]())))
      );
    if (fault in effects) messages.faults = { request: atMessage, reply: atMessage };
    else if (fault === "lost reply")
      messages.faults.reply = ({ kind }) =>
        kind === "update" && countdown-- === 0
          ? ((effect = Promise.resolve()), random(4) ? "cut" : "drop")
          : undefined;
    else if (fault === "dead store")
      storeWire.arm({ after: random(random(2) ? 20_000 : 400_000), how: "die" });
    else
      wire.arm({
        after: random([300, 200_000, 700_000][random(3)]),
        how: fault === "dead server" ? "die" : fault,
      });

    const faulted = await ended;
    await effect;
    const fired = effect !== undefined || wire.fired || storeWire?.fired === true;
    for (const proxy of [wire, storeWire]) proxy?.arm();
    messages.reset();
    // BIND takes a zone's updates in order, so these come back after any that the dead run had sent.
    for (const zone of ZONES) await bind.nsupdate(zone, `delete absent.${zone}`);

    const flaws: string[] = [];
    const lines = await transfer();
    const tampered = tampers && fired ? victim : undefined;
    const differing = (now: State, wanted: State, but?: string) =>
      NAMES.filter((name) => name !== but && String(now.get(name)) !== String(wanted.get(name)));
    const [notAfter, notBefore] = [after, before].map((wanted) =>
      differing(stateOf(lines), wanted, tampered),
    );
    const checkBystanders = (served: string[], expected: string[]) =>
      flaws.push(...expected.filter((line) => !served.includes(line)).map((line) => `lost: ${line}`));
    checkBystanders(lines, [...bystanders, ...intruders]);
    flaws.push(
      ...notAfter.filter((name) => notBefore.includes(name)).map((name) => `${name} is half changed`),
    );
    if (faulted.status === 0 && notAfter.length > 0)
      flaws.push(`success was reported, but not for ${notAfter}`);
    if (
      /none of its changes stand|nothing was written/.test(faulted.stderr) &&
      !/part-way/.test(faulted.stderr) &&
      notBefore.length > 0
    )
      flaws.push(`nothing was said to stand, but ${notBefore} does`);
    if (/a bug in dnsform|^\s+at /m.test(faulted.stderr) || (!fired && faulted.status !== 0))
      flaws.push("the run crashed");

    // What the second writer left is its own to clear away.
    if (fault === "second writer")
      await bind.nsupdate(zoneOf(victim), `delete ${victim} HINFO`, `delete ${victim} A 192.0.2.200`);
    const clean = await start(...APPLY).ended;
    const served = await transfer();
    state = stateOf(served);
    checkBystanders(served, bystanders);
    if (clean.status !== 0 || differing(state, after).length > 0)
      flaws.push(`the next run did not converge on ${differing(state, after)}: ${clean.stderr}`);
    const history = await start(
      "history",
      "--kind",
      "recordSet",
      "--since",
      since,
      "--limit",
      "1000",
      "--format",
      "json",
    ).ended;
    flaws.push(...flawsInHistory(JSON.parse(history.stdout).changes.reverse(), before, state, tampered));
    return {
      fired,
      flaws:
        flaws.length > 0 ? [...flaws, `the faulted run ended with ${faulted.status}: ${faulted.stderr}`] : [],
    };
  }

  const faults = FAULTS.filter((fault) => fault !== (database ? "full disk" : "dead store"));
  return {
    run,
    faults,
    stop: () => Promise.all([wire.stop(), storeWire?.stop(), messages.stop(), bind.stop()]),
  };
}
