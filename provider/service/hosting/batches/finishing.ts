import type { Finisher } from "../queue/worker";

export const finishBatch: Finisher = () => Promise.resolve();
