import { type ReactNode, useId, useLayoutEffect, useRef } from "react";

interface DialogProps {
  readonly title: string;
  readonly onClose: () => void;
  readonly wide?: boolean;
  readonly children: ReactNode;
}

/** Open for as long as it is rendered. The browser keeps the focus inside, and gives it back. */
export function Dialog({ title, onClose, wide, children }: DialogProps) {
  const [ref, id] = [useRef<HTMLDialogElement>(null), useId()];
  useLayoutEffect(() => {
    const dialog = ref.current;
    const opener = document.activeElement;
    const followers = followersOf(opener);
    dialog?.showModal();
    return () => {
      dialog?.close();
      // A deleted row may have gone while the dialog was still open.
      const next = opener?.isConnected ? undefined : followers.find(({ isConnected }) => isConnected);
      if (next && next.tabIndex < 0) next.tabIndex = -1;
      next?.focus();
    };
  }, [ref]);
  return (
    <dialog
      ref={ref}
      className={wide ? "wide" : undefined}
      aria-labelledby={id}
      onCancel={(event) => {
        event.preventDefault();
        event.stopPropagation();
        onClose();
      }}
    >
      <h2 id={id}>{title}</h2>
      {children}
    </dialog>
  );
}

/** What comes after the element, and after each of its ancestors, nearest first. */
function followersOf(element: Element | null): HTMLElement[] {
  if (!element) return [];
  const next = element.nextElementSibling;
  return [...(next instanceof HTMLElement ? [next] : []), ...followersOf(element.parentElement)];
}
