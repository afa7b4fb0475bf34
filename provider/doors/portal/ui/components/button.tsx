import { type ReactNode, useState } from "react";
import type { Reason } from "../../shapes";
import { Dialog } from "./dialog";
import { Reasons } from "./reasons";

interface ButtonProps {
  readonly kind?: "primary" | "danger" | "quiet";
  /** Without it, the button submits its form. */
  readonly onClick?: () => void;
  /** Why the user may not. The button then looks disabled, stays within reach of the keyboard, and says this when pressed. */
  readonly denied?: Reason;
  readonly busy?: boolean;
  /** For a button whose text is the same in every row. */
  readonly label?: string;
  readonly children: ReactNode;
}

export function Button({ kind, onClick, denied, busy, label, children }: ButtonProps) {
  const [explains, setExplains] = useState(false);
  const inert = !!denied || busy;
  return (
    <>
      <button
        type={onClick || inert ? "button" : "submit"}
        className={`button ${kind ?? ""}`}
        aria-label={label}
        aria-disabled={inert}
        title={denied?.message}
        onClick={denied ? () => setExplains(true) : busy ? undefined : onClick}
      >
        {children}
      </button>
      {explains && denied && (
        <Dialog title="Why you cannot do this" onClose={() => setExplains(false)}>
          <Reasons kind="info" reasons={[denied]} />
          <div className="buttons">
            <Button onClick={() => setExplains(false)}>Close</Button>
          </div>
        </Dialog>
      )}
    </>
  );
}
