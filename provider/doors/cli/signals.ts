/** Lends `work` a signal that the first SIGINT or SIGTERM aborts. A second one ends the process. */
export async function untilStopped<Result>(work: (stopped: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const unhook = () => process.off("SIGINT", stop).off("SIGTERM", stop);
  const stop = () => {
    unhook();
    controller.abort();
  };
  process.on("SIGINT", stop).on("SIGTERM", stop);
  return work(controller.signal).finally(unhook);
}
