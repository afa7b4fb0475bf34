import { join } from "node:path";
import { openService } from "../../provider/core/open";
import { scratch } from "./scratch";

/** A service on a fresh store, unless one is given, with backends as a manifest would list them. */
export async function serviceOn(backends, { store = join(scratch(), "store.db"), ...options } = {}) {
  const configured = Object.entries(backends).map(([name, config]) => [
    name,
    { config, baseDirectory: scratch() },
  ]);
  const service = await openService({ backends: new Map(configured), store, ...options });
  return Object.assign(service, {
    storeLocation: store,
    planAndApply: async (run) => service.apply(await service.plan(run), run),
  });
}

export const codesOf = (problems) => problems.map(({ code }) => code);

export async function refusalOf(promise) {
  const error = await promise.then(
    () => new Error("expected a refusal"),
    (error) => error,
  );
  if (!error.problems) throw error;
  return codesOf(error.problems);
}
