import { project } from "../cli/project";

const NAMES = Array.from({ length: 400 }, (_, index) => `z${index}.test`);
const HOSTS = Array.from({ length: 25 }, (_, index) => [`h${index}`, `192.0.2.${index}`]);

interface Counted {
  readonly backend: object;
  readonly requests: readonly unknown[];
  stop(): Promise<void>;
}

/**
 * Plans 400 zones of 25 sets, on a double that `start` fills with each zone's lines, and expects no change and at most
 * 1.1 requests a zone. Gives the requests.
 */
export async function expectPlanWithinBudget<Double extends Counted>(
  start: (zones: Record<string, string[]>) => Promise<Double>,
): Promise<Double["requests"]> {
  const linesOf = (zone: string) => HOSTS.map(([host, address]) => `${host}.${zone}. 300 A ${address}`);
  const double = await start(Object.fromEntries(NAMES.map((zone) => [zone, linesOf(zone)])));
  try {
    const records = Object.fromEntries(HOSTS.map(([host, A]) => [host, { A }]));
    const zones = Object.fromEntries(NAMES.map((zone) => [zone, { ttl: 300, records }]));
    const changes = await project(JSON.stringify({ backends: { main: double.backend }, zones })).changes();
    expect(changes.filter(({ kind }) => kind === "recordSet")).toEqual([]);
    expect(double.requests.length).toBeGreaterThanOrEqual(NAMES.length);
    expect(double.requests.length).toBeLessThanOrEqual(1.1 * NAMES.length);
    return double.requests;
  } finally {
    await double.stop();
  }
}
