import { type ReactNode, useEffect, useEffectEvent, useRef } from "react";
import { useNavigate } from "react-router";
import type { Reason } from "../../../shapes";
import { type InputOf, type OutputOf, reasonsOf, useAction, useQuestion } from "../../api";
import { Button } from "../../components/button";
import { Dialog } from "../../components/dialog";
import { Form } from "../../components/form";
import { Loaded } from "../../components/loaded";
import { Plan } from "../../components/plan";
import { Reasons } from "../../components/reasons";
import { Outcome } from "./outcome";
import { OwnershipDiff } from "./ownership-diff";

export type Intent = InputOf<"planSetChange">["intent"];

export interface ChangeDialogProps {
  readonly zoneId: string;
  readonly title: string;
  readonly intent: Intent;
  /** The words on the button that sends it, and those of the toast. */
  readonly confirm: string;
  readonly done: string;
  readonly onClose: () => void;
  /** The form that comes before the plan. `faults` are those of single fields, in the intent that was `tried`. */
  readonly children?: (faults: readonly Reason[], tried?: Intent) => ReactNode;
}

/** Every change to a set goes this way: its form if it has one, its plan, and its outcome in DNS. */
export function ChangeDialog({ zoneId, title, intent, confirm, done, onClose, children }: ChangeDialogProps) {
  const plan = useQuestion("planSetChange");
  const planned = plan.variables ?? { zoneId, intent };
  const send = useAction("sendSetChange");
  const start = useEffectEvent(() => children || plan.mutate({ zoneId, intent }));
  useEffect(() => void start(), []);

  const reasons = plan.data?.refusals ?? reasonsOf(plan.error);
  const faults = "records" in intent ? reasons.filter(({ field }) => field) : [];
  const fillsIn = children && !send.error && (!plan.data || faults.length > 0);
  const step = send.data ? "outcome" : fillsIn ? "form" : "plan";
  const body = useRef<HTMLDivElement>(null);
  // The plan itself takes the focus, so that a second Enter does not send it unread.
  useEffect(() => {
    const find = (selector: string) => body.current?.querySelector<HTMLElement>(selector);
    const next =
      step !== "form"
        ? body.current
        : plan.status === "idle"
          ? find(":is(input, select):enabled")
          : find("[aria-invalid=true]");
    next?.focus();
  }, [step, plan.status]);

  const apply = (digest: string) =>
    send.mutate(
      { ...planned, digest },
      {
        onError: (error) => reasonsOf(error)[0]?.code === "Conflict" && plan.mutate(planned),
      },
    );
  const back = () => (plan.reset(), send.reset());
  return (
    <Dialog title={title} onClose={onClose} wide={"records" in intent}>
      <div className="stack step" ref={body} tabIndex={step === "form" ? undefined : -1}>
        {send.data && (
          <Outcome {...{ zoneId, done, onClose }} changeId={send.data.changeId} onBack={children && back} />
        )}
        {step === "form" && (
          <Form
            submit="Show the plan"
            action={{ error: null, isPending: plan.isPending }}
            onSubmit={() => plan.mutate({ zoneId, intent })}
            onCancel={onClose}
          >
            {children?.(faults, plan.variables?.intent)}
            <Reasons kind="error" reasons={reasons.filter((reason) => !faults.includes(reason))} />
          </Form>
        )}
        {step === "plan" && (
          <>
            <Loaded query={plan}>{(shown) => <SetPlan plan={shown} />}</Loaded>
            <Reasons kind="error" reasons={plan.error ? [] : reasonsOf(send.error)} />
            <div className="buttons">
              {children && <Button onClick={back}>Back</Button>}
              <Button onClick={onClose}>{confirm.startsWith("Cancel") ? "Close" : "Cancel"}</Button>
              {plan.data && (
                <Proceed plan={plan.data} {...{ intent, confirm, apply }} busy={send.isPending} />
              )}
            </div>
          </>
        )}
      </div>
    </Dialog>
  );
}

type ShownPlan = OutputOf<"planSetChange">;

function SetPlan({ plan }: { plan: ShownPlan }) {
  const { changes, regrouping, transfer, refusals, request } = plan;
  return (
    <>
      {changes.length === 0 && refusals.length === 0 && (
        <p className="muted">
          {(regrouping ?? transfer) ? "The records in DNS stay as they are." : "This changes nothing."}
        </p>
      )}
      {changes.length > 0 && <Plan preview={{ changes, warnings: [], refusals: [] }} />}
      <OwnershipDiff {...regrouping} transfer={transfer} />
      <Reasons kind="warning" reasons={plan.warnings} />
      <Reasons kind={request ? "info" : "error"} reasons={refusals} />
    </>
  );
}

interface ProceedProps extends Pick<ChangeDialogProps, "intent" | "confirm"> {
  readonly plan: ShownPlan;
  readonly busy: boolean;
  readonly apply: (digest: string) => void;
}

function Proceed({
  plan: { request, refusals, digest, changes },
  intent,
  confirm,
  busy,
  apply,
}: ProceedProps) {
  const navigate = useNavigate();
  if (request) {
    const state = {
      changes: request,
      ownerGroupId: ("ownerGroupId" in intent && intent.ownerGroupId) || undefined,
    };
    return (
      <Button kind="primary" onClick={() => void navigate("/requests/new", { state })}>
        Go on as a change request
      </Button>
    );
  }
  if (refusals.length > 0 || !digest) return null;
  const deletes = changes.some(({ after }) => !after);
  return (
    <Button kind={deletes ? "danger" : "primary"} busy={busy} onClick={() => apply(digest)}>
      {confirm}
    </Button>
  );
}
