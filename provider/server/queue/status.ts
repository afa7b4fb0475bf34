import type { Collection, ServerReader } from "../../store/store";
import type { Call } from "../context";
import { reading } from "../directory";
import { Refusal } from "../refusal";
import { requireStaff } from "../staff";
import { JOBS } from "./jobs";

const PAUSE: Collection<{ processingDisabled: boolean }> = {
  kind: "status",
  keysOf: () => ({ id: "status" }),
};

export async function pause(
  { context, caller }: Call,
  processingDisabled: boolean | undefined,
): Promise<void> {
  requireStaff(caller);
  if (processingDisabled === undefined) throw new Refusal("invalid", "Missing processingDisabled");
  await context.store.transaction((writer) => writer.putDocument(PAUSE, { processingDisabled }));
  context.log("info", `the queue was ${processingDisabled ? "paused" : "resumed"}`, {
    user: caller.userName,
  });
  context.wake();
}

/** The queue's state, and its oldest jobs. */
export const readQueue = reading(async ({ store, caller }, limit: number) => {
  requireStaff(caller);
  const jobs = (await store.documents(JOBS, { oldestFirst: true, limit })).map(({ body }) => body);
  return {
    paused: await isPaused(store),
    length: await store.countDocuments(JOBS),
    age: await queueAge(store),
    jobs,
  };
});

export async function isPaused(reader: ServerReader): Promise<boolean> {
  return (await reader.document(PAUSE, "status"))?.processingDisabled ?? false;
}

export async function queueAge(reader: ServerReader): Promise<number> {
  const [oldest] = await reader.documents(JOBS, { oldestFirst: true, limit: 1 });
  return oldest ? (Date.now() - Date.parse(oldest.body.accepted)) / 1000 : 0;
}
