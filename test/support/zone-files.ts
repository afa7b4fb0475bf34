import { execFileSync } from "node:child_process";
import { dirname } from "node:path";
import { formatRdata } from "../../provider/dns/rdata";

export const APEX = "@ 300 SOA ns.other.test. hostmaster 7 2 3 4 5\n@ 300 NS ns.other.test.\n";

/** The records as BIND loads them, sorted. `-i none` keeps it from looking anything up. */
export function bindLines(path, zone = "example.test.") {
  const flags = ["-i", "none", "-k", "ignore", "-s", "full", "-o", "-"];
  return execFileSync("named-compilezone", [...flags, zone, path], { cwd: dirname(path), stdio: "pipe" })
    .toString()
    .split("\n")
    .flatMap((line) => /^(\S+)\s+(\d+)\s+IN\s+(\S+)\s+(.*)$/.exec(line)?.slice(1).join(" ") ?? [])
    .map((line) => line.replace(/^\S+/, (owner) => owner.toLowerCase()))
    .sort();
}

/** Throws unless BIND would load the file as a primary zone. */
export function checkZone(path, zone = "example.test.") {
  return execFileSync("named-checkzone", ["-i", "local", "-k", "fail", zone, path]).toString();
}

/** Sets in the form of `bindLines`. */
export function linesOf(sets) {
  return [...sets]
    .flatMap(({ name, ttl, type, rdata }) =>
      rdata.map((data) => `${name} ${ttl} ${type} ${formatRdata(type, data)}`),
    )
    .sort();
}

export function problemsFrom(action) {
  try {
    action();
  } catch (error) {
    if (error.problems) return error.problems;
    throw error;
  }
  throw new Error("nothing was refused");
}
