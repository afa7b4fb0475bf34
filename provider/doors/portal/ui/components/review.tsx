import type { ReactNode } from "react";
import type { Reason } from "../../shapes";
import { type InputOf, type OutputOf, reasonsOf, useAction, useQuestion } from "../api";
import { Button } from "./button";
import { Dialog } from "./dialog";
import { Form } from "./form";
import { Reasons } from "./reasons";

type Subject = "Zone" | "Rule" | "Group";

/** A change in two steps: `preview` asks what it would do, and `ReviewDialog` shows that and sends the same input. */
export function useReview<S extends Subject>(subject: S, onDone: (output: OutputOf<`save${S}`>) => unknown) {
  const preview = useQuestion(`preview${subject}` as const);
  const save = useAction(`save${subject}` as const, (output) => {
    preview.reset();
    onDone(output);
  });
  return {
    preview,
    save,
    // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-assertion -- tsc cannot pair the two names of a generic subject
    send: () => save.mutate(preview.variables as InputOf<`save${S}`>),
    close: () => [preview, save].forEach(({ reset }) => reset()),
  };
}

interface ReviewDialogProps<Plan> {
  readonly title: string;
  readonly submit: string;
  readonly danger?: boolean;
  /** A form leads here. It shows a refusal itself, and comes back when this closes. */
  readonly hasForm?: boolean;
  readonly review: {
    readonly preview: { readonly data: Plan | undefined; readonly error: Error | null };
    readonly save: { readonly error: Error | null; readonly isPending: boolean };
    readonly send: () => void;
    readonly close: () => void;
  };
  readonly children: (plan: Plan) => ReactNode;
}

export function ReviewDialog<Plan extends { warnings: readonly Reason[] }>({
  title,
  submit,
  danger,
  hasForm,
  review: { preview, save, send, close },
  children,
}: ReviewDialogProps<Plan>) {
  if (preview.error && !hasForm)
    return (
      <Dialog title="Why you cannot do this" onClose={close}>
        <Reasons kind="error" reasons={reasonsOf(preview.error)} />
        <div className="buttons">
          <Button onClick={close}>Close</Button>
        </div>
      </Dialog>
    );
  if (!preview.data) return null;
  return (
    <Dialog title={title} onClose={close}>
      <Form
        action={save}
        {...{ submit, danger }}
        onSubmit={send}
        onCancel={close}
        cancel={hasForm ? "Back" : "Cancel"}
      >
        {children(preview.data)}
        <Reasons kind="warning" reasons={preview.data.warnings} />
      </Form>
    </Dialog>
  );
}
