import type { ReactNode } from "react";
import { reasonsOf } from "../api";
import { Button } from "./button";
import type { Reason } from "../../shapes";
import { Reasons } from "./reasons";

interface FormProps {
  /** What `useAction` gave. */
  readonly action?: { readonly error: Error | null; readonly isPending: boolean };
  readonly submit: string;
  readonly danger?: boolean;
  readonly denied?: Reason;
  readonly onSubmit: () => void;
  readonly onCancel?: () => void;
  readonly cancel?: string;
  readonly children?: ReactNode;
}

/** Fields, the reasons for which the last try was refused, and the buttons. */
export function Form({
  action,
  submit,
  danger,
  denied,
  onSubmit,
  onCancel,
  cancel = "Cancel",
  children,
}: FormProps) {
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        if (!action?.isPending && !denied) onSubmit();
      }}
    >
      {children}
      <Reasons kind="error" reasons={reasonsOf(action?.error ?? null)} />
      <div className="buttons">
        {onCancel && <Button onClick={onCancel}>{cancel}</Button>}
        <Button kind={danger ? "danger" : "primary"} busy={action?.isPending} denied={denied}>
          {submit}
        </Button>
      </div>
    </form>
  );
}
