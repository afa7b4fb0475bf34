import type { Finisher } from "../queue/worker";

export const finishRecordChange: Finisher = () => Promise.resolve();
