import { useEffect } from "react";
import { useBlocker } from "react-router";
import { Dialog } from "../../components/dialog";
import { Form } from "../../components/form";

/** Asks before the page is left, for as long as it is rendered. A navigation with the state `{ isSaved }` passes. */
export function UnsavedGuard() {
  const blocker = useBlocker(({ nextLocation, historyAction }) => {
    const { isSaved } = (nextLocation.state ?? {}) as { isSaved?: boolean };
    return !isSaved || String(historyAction) === "POP";
  });
  useEffect(() => {
    const ask = (event: Event) => event.preventDefault();
    addEventListener("beforeunload", ask);
    return () => removeEventListener("beforeunload", ask);
  }, []);
  if (blocker.state !== "blocked") return null;
  const stay = () => blocker.reset();
  return (
    <Dialog title="Leave without sending?" onClose={stay}>
      <Form submit="Leave" danger cancel="Stay" onCancel={stay} onSubmit={() => blocker.proceed()}>
        <p>The rows of this request will be lost. To keep them for later, stay and export them as CSV.</p>
      </Form>
    </Dialog>
  );
}
