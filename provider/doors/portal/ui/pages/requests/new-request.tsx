import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { useLocation, useNavigate } from "react-router";
import type { Reason } from "../../../shapes";
import { call, type InputOf, type OutputOf, reasonsOf, useAction, useCall } from "../../api";
import { Button } from "../../components/button";
import { Dialog } from "../../components/dialog";
import { download } from "../../components/download";
import { TextField } from "../../components/fields";
import { Form } from "../../components/form";
import { GroupField } from "../../components/group-field";
import { Loaded } from "../../components/loaded";
import { Page } from "../../components/page";
import { Reasons } from "../../components/reasons";
import { toast } from "../../components/toasts";
import { useUser } from "../../user";
import { blankRow, counted, draftRow, type DraftRow, isFilled, type RequestDraft } from "./draft";
import { ImportDialog } from "./import-dialog";
import { PlanOfRequest, type RequestPlan, WhyItWaits } from "./request-plan";
import { rescuedDraft, useDraftRescue } from "./rescued-draft";
import { type RowRefusals, RowsEditor } from "./rows-editor";
import { UnsavedGuard } from "./unsaved-guard";

type Draft = InputOf<"previewRequest"> & { rows: DraftRow[] };

const NO_REFUSALS: RowRefusals = new Map();

export function NewRequest() {
  const limits = useCall("requestLimits", {});
  const { state, key } = useLocation() as { state: RequestDraft | null; key: string };
  // A later failure to read the limits again must not take the rows off the page.
  return limits.data ? (
    <RequestForm key={key} handed={state ?? {}} limits={limits.data} />
  ) : (
    <Page title="New request">
      <Loaded query={limits}>{() => null}</Loaded>
    </Page>
  );
}

function RequestForm({ handed, limits }: { handed: RequestDraft; limits: OutputOf<"requestLimits"> }) {
  const { userName, role } = useUser();
  const [given] = useState(() => rescuedDraft(userName) ?? handed);
  const [rows, setRows] = useState<readonly DraftRow[]>(() =>
    given.changes?.length ? given.changes.map(draftRow) : [blankRow()],
  );
  const [comments, setComments] = useState(given.comments ?? "");
  const [chosenGroup, setGroup] = useState(given.ownerGroupId);
  const [time, setTime] = useState(given.time ?? "");
  const [refusals, setRefusals] = useState(NO_REFUSALS);
  const [imports, setImports] = useState(false);
  const [mine, other] = useCall("groupChoices", {}).data?.filter(({ isMine }) => isMine) ?? [];
  const ownerGroupId = chosenGroup ?? (other ? undefined : mine?.id);
  const filled = rows.filter(isFilled);
  useDraftRescue(userName, { changes: filled, comments, ownerGroupId: chosenGroup, time });

  const check = useMutation({
    mutationFn: (draft: Draft) => call("previewRequest", draft),
    onSuccess: (plan, draft) => setRefusals(refusalsByRow(plan, draft.rows)),
  });
  const exporting = useAction("exportRows", (text) => download("request.csv", text));
  const plan = check.data;
  const overall: Reason[] = plan?.refusals.filter(({ row }) => row === undefined) ?? [];
  const refused = rows.filter((row) => refusals.has(row)).length;
  if (refused > 0)
    overall.push({ message: `${counted(refused, "row")} cannot be sent, for the reasons given above` });

  return (
    <Page
      title="New request"
      back={{ to: "/requests", label: "Requests" }}
      summary="Its changes may be in any zones. All of them are made, or none."
      actions={
        <>
          <Button onClick={() => setImports(true)}>Import CSV</Button>
          <Button onClick={() => exporting.mutate({ rows: filled })}>Export CSV</Button>
        </>
      }
    >
      <Reasons kind="error" reasons={reasonsOf(exporting.error)} />
      <Form
        action={check}
        submit="Show the plan"
        onSubmit={() =>
          check.mutate({
            rows: filled,
            comments,
            ownerGroupId: ownerGroupId || undefined,
            scheduledTime: time ? new Date(time).toISOString() : undefined,
          })
        }
      >
        <div className="row request-facts">
          <TextField
            label="Description"
            hint="What it is for, or a ticket"
            value={comments}
            onChange={setComments}
          />
          <GroupField
            label="Owner group"
            hint="Needed for shared zones and reviews"
            none="None"
            onlyMine={role !== "super"}
            value={ownerGroupId ?? ""}
            onChange={setGroup}
          />
          {limits.canSchedule && (
            <TextField
              label="Not before"
              hint="Optional. A reviewer starts it then"
              type="datetime-local"
              max="9999-01-01T00:00"
              value={time}
              onChange={setTime}
            />
          )}
        </div>
        <RowsEditor {...{ rows, setRows, refusals, limits }} />
        <Reasons kind="error" reasons={overall} />
      </Form>
      {plan?.refusals.length === 0 && check.variables && (
        <SendDialog plan={plan} draft={check.variables} onClose={check.reset} />
      )}
      {imports && (
        <ImportDialog
          maxBytes={limits.maxFileBytes}
          onClose={() => setImports(false)}
          onImport={(imported) => {
            setRows([...filled, ...imported.map(draftRow)]);
            setRefusals(new Map());
            setImports(false);
            check.reset();
            toast(`Imported ${counted(imported.length, "row")}`);
          }}
        />
      )}
      {filled.length > 0 && <UnsavedGuard />}
    </Page>
  );
}

function SendDialog({ plan, draft, onClose }: { plan: RequestPlan; draft: Draft; onClose: () => void }) {
  const navigate = useNavigate();
  const waits = plan.reviews.length > 0;
  const send = useAction("sendRequest", ({ id }) => {
    toast(waits ? "Sent for review" : "Request sent");
    return navigate(`/requests/${id}`, { replace: true, state: { isSaved: true } });
  });
  return (
    <Dialog title="Send this request?" wide onClose={onClose}>
      <div className="scrolling stack" role="group" aria-label="The plan" tabIndex={0}>
        {waits && <WhyItWaits title="It will wait for a reviewer" reviews={plan.reviews} />}
        <PlanOfRequest plan={plan} />
      </div>
      <Form
        action={send}
        submit={waits ? "Send for review" : "Make the changes"}
        danger={!waits && plan.changes.some(({ after }) => !after)}
        cancel="Back"
        onCancel={onClose}
        onSubmit={() => send.mutate({ ...draft, digest: plan.digest })}
      />
    </Dialog>
  );
}

function refusalsByRow({ refusals }: RequestPlan, rows: readonly DraftRow[]): RowRefusals {
  const byRow = new Map<DraftRow, Reason[]>();
  for (const refusal of refusals) {
    const row = refusal.row === undefined ? undefined : rows[refusal.row];
    if (row) byRow.set(row, [...(byRow.get(row) ?? []), refusal]);
  }
  return byRow;
}
