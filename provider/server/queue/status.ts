import type { Collection, ServerReader } from "../../store/store";
import type { Call } from "../context";
import { Refusal } from "../refusal";
import { JOBS } from "./jobs";

const PAUSE: Collection<{ processingDisabled: boolean }> = {
  kind: "status",
  keysOf: () => ({ id: "status" }),
};

export async function pause(
  { context, caller }: Call,
  processingDisabled: boolean | undefined,
): Promise<void> {
  if (!caller.role)
    throw new Refusal(
      "forbidden",
      `Not authorized. User '${caller.userName}' cannot make the requested change.`,
    );
  if (processingDisabled === undefined) throw new Refusal("invalid", "Missing processingDisabled");
  await context.store.transaction((writer) => writer.putDocument(PAUSE, { processingDisabled }));
  context.wake();
}

export async function isPaused(reader: ServerReader): Promise<boolean> {
  return (await reader.document(PAUSE, "status"))?.processingDisabled ?? false;
}

export async function queueAge(reader: ServerReader): Promise<number> {
  const [oldest] = await reader.documents(JOBS, { oldestFirst: true, limit: 1 });
  return oldest ? (Date.now() - Date.parse(oldest.body.accepted)) / 1000 : 0;
}
