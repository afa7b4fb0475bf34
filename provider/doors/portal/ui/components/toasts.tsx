import { useEffect, useState } from "react";

const SHOWN_MS = 6000;
const events = new EventTarget();

/** Says that something has worked. A failure belongs beside what failed. */
export function toast(text: string): void {
  events.dispatchEvent(new CustomEvent("toast", { detail: text }));
}

export function Toasts() {
  const [last, setLast] = useState<CustomEvent<string>>();
  useEffect(() => {
    const show = (event: Event) => setLast(event as CustomEvent<string>);
    events.addEventListener("toast", show);
    return () => events.removeEventListener("toast", show);
  }, []);
  useEffect(() => {
    const timer = setTimeout(() => setLast(undefined), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [last]);
  return (
    <div className="toasts" role="status">
      {last && <p>{last.detail}</p>}
    </div>
  );
}
