import { setImmediate } from "node:timers/promises";
import { group, inOtherProcess, open, STORE_KINDS } from "./fixtures";

describe.each(STORE_KINDS)("sharing a $kind store", ({ newLocation }) => {
  test("processes and calls that all start on a new store lose no write", async () => {
    const location = await newLocation();
    const store = await open(location);
    const others = [1, 2, 3].map(() => inOtherProcess("count", location));
    await Promise.all(others.map(({ said }) => said));
    for (const { child } of others) child.stdin.end();
    const count = async (writer) => writer.putGroup(group(`g${(await writer.groups()).length}`));
    await Promise.all(Array.from({ length: 40 }, () => store.transaction(count)));
    for (const { exited } of others) expect(await exited).toEqual([0, null]);
    expect(await store.groups()).toHaveLength(100);
  });

  test("zone locks exclude each other in one process, in whatever order they are asked for", async () => {
    const location = await newLocation();
    const stores = [await open(location), await open(location)];
    let count = 0;
    const increment = async () => {
      const seen = count;
      await setImmediate();
      count = seen + 1;
    };
    const orders = [["a.", "b."], ["b.", "a.", "b."], ["a."]];
    await Promise.all(
      Array.from({ length: 18 }, (_, n) => stores[n % 2].withZoneLocks(orders[n % 3], increment)),
    );
    expect(count).toBe(18);
    await expect(stores[0].withZoneLocks(["a."], () => Promise.reject(new Error("stop")))).rejects.toThrow(
      "stop",
    );
    expect(await stores[1].withZoneLocks(["a."], async () => "free")).toBe("free");
  });

  test("64 callers that lock, read and write at once all finish, beside a run of 500 zones", async () => {
    const store = await open(await newLocation());
    const zones = Array.from({ length: 500 }, (_, n) => `z${n}.`);
    const add = (name) => () =>
      store.transaction(async (writer) => {
        await store.groups();
        await writer.putGroup(group(name));
      });
    const callers = zones.slice(0, 64).map((zone, n) => store.withZoneLocks([zone, zones[n % 8]], add(zone)));
    await Promise.all([...callers, store.withZoneLocks(zones, add("all"))]);
    expect(await store.groups()).toHaveLength(65);
  });

  test("a killed run frees its zone and its transaction, and other work went on meanwhile", async () => {
    const location = await newLocation();
    const holder = inOtherProcess("hold", location);
    expect(await holder.said).toBe("holding");
    const store = await open(location);
    const locked = store.withZoneLocks(["example.test."], async () => holder.child.killed);
    const written = store.transaction(async () => holder.child.killed);
    expect(await store.withZoneLocks(["other.test."], () => store.groups())).toEqual([]);
    expect(await store.groups()).toEqual([]);
    holder.child.kill("SIGKILL");
    expect([await locked, await written, await store.groups()]).toEqual([true, true, []]);
  });
});
