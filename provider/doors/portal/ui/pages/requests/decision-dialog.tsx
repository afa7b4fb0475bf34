import { useState } from "react";
import { type OutputOf, useAction } from "../../api";
import { Dialog } from "../../components/dialog";
import { TextArea } from "../../components/fields";
import { Form } from "../../components/form";
import { toast } from "../../components/toasts";
import { PlanOfRequest } from "./request-plan";

const DECISIONS = {
  approve: { procedure: "approveRequest", verb: "Approve", done: "Request approved" },
  reject: { procedure: "rejectRequest", verb: "Reject", done: "Request rejected" },
  cancel: { procedure: "cancelRequest", verb: "Cancel", done: "Request cancelled" },
} as const;

export type Decision = keyof typeof DECISIONS;

interface DecisionDialogProps {
  readonly decision: Decision;
  readonly request: OutputOf<"request">;
  readonly onClose: () => void;
}

export function DecisionDialog({ decision, request, onClose }: DecisionDialogProps) {
  const { procedure, verb, done } = DECISIONS[decision];
  const [comment, setComment] = useState("");
  // The plan that is approved must not change under the reviewer's eyes.
  const [plan] = useState(request.plan);
  const action = useAction(procedure, () => (toast(done), onClose()));
  const approves = decision === "approve";
  return (
    <Dialog title={`${verb} this request?`} wide={approves} onClose={onClose}>
      {approves && plan ? (
        <div className="scrolling stack" role="group" aria-label="The plan" tabIndex={0}>
          <PlanOfRequest plan={plan} />
        </div>
      ) : (
        <p>None of its changes will be made. This is final, but it can be copied to a new request.</p>
      )}
      <Form
        action={action}
        submit={`${verb} the request`}
        danger={!approves}
        cancel="Back"
        onCancel={onClose}
        onSubmit={() => action.mutate({ id: request.id, comment, digest: plan?.digest })}
      >
        {decision !== "cancel" && (
          <TextArea
            label="Comment"
            hint={`Optional, for ${request.userName}`}
            value={comment}
            onChange={setComment}
          />
        )}
      </Form>
    </Dialog>
  );
}
