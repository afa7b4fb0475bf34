import { useState } from "react";
import { Link, useNavigate, useParams } from "react-router";
import { type OutputOf, queries, reasonsOf, useAction, useCall } from "../../api";
import { Button } from "../../components/button";
import { download } from "../../components/download";
import { Loaded } from "../../components/loaded";
import { Page } from "../../components/page";
import { Reasons } from "../../components/reasons";
import { Section } from "../../components/section";
import { Table } from "../../components/table";
import { Time } from "../../components/time";
import { useUser } from "../../user";
import { type Decision, DecisionDialog } from "./decision-dialog";
import { counted, type RequestDraft } from "./draft";
import { PlanOfRequest, SetChanges, WhyItWaits } from "./request-plan";
import { StatusBadge } from "./status";

type Request = OutputOf<"request">;

const FIRST_ROWS = 50;

export function RequestPage() {
  const { id = "" } = useParams();
  const query = useCall("request", { id }, ({ status }) => status === "PendingProcessing");
  const [request, user] = [query.data, useUser()];
  const isOthers = request && request.userName !== user.userName;
  return (
    <Page
      title={request ? `Request by ${request.userName}` : "Request"}
      back={{
        to: isOthers ? `/requests/${request.plan ? "review" : "all"}` : "/requests",
        label: "Requests",
      }}
      summary={
        request && (
          <>
            <span role="status">
              <StatusBadge status={request.status} />
            </span>
            <span>{counted(request.totalChanges, "change")}</span>
            <Time iso={request.createdTimestamp} />
          </>
        )
      }
      actions={request && <Actions request={request} />}
    >
      <Loaded query={query}>{(request) => <Details request={request} />}</Loaded>
    </Page>
  );
}

function Actions({ request }: { request: Request }) {
  const { id, rows, comments, ownerGroupId, status, plan, denied } = request;
  const [decision, setDecision] = useState<Decision>();
  const navigate = useNavigate();
  const startFrom = (state: RequestDraft) => void navigate("/requests/new", { state });
  const exporting = useAction("exportRows", (text) => download(`request-${id}.csv`, text));
  const rollback = useAction("draftRequestRollback", (draft) =>
    startFrom({
      ...draft,
      comments: `Roll back ${comments ? `"${comments.slice(0, 500)}"` : `request ${id}`}`,
    }),
  );
  // A decision may have been refused because the page was out of date.
  const close = () => {
    setDecision(undefined);
    void queries.invalidateQueries({ queryKey: ["request"] });
  };
  const decide = (decision: Decision, text: string) => (
    <Button
      kind={decision === "approve" ? "primary" : undefined}
      denied={denied[decision]}
      onClick={() => setDecision(decision)}
    >
      {text}
    </Button>
  );
  return (
    <>
      <Button onClick={() => exporting.mutate({ rows })}>Export CSV</Button>
      <Button onClick={() => startFrom({ changes: rows, comments, ownerGroupId })}>
        Copy to a new request
      </Button>
      {(status === "Complete" || status === "PartialFailure") && (
        <Button denied={denied.rollback} busy={rollback.isPending} onClick={() => rollback.mutate({ id })}>
          Roll back
        </Button>
      )}
      {plan && !denied.cancel && decide("cancel", "Cancel request")}
      {plan && !denied.reject && (
        <>
          {decide("reject", "Reject")}
          {decide("approve", "Approve")}
        </>
      )}
      <Reasons kind="error" reasons={reasonsOf(exporting.error ?? rollback.error)} />
      {decision && <DecisionDialog {...{ decision, request }} onClose={close} />}
    </>
  );
}

function Details({ request }: { request: Request }) {
  const { rows, plan, changes, hiddenChanges, status } = request;
  const failure = rows.find((row) => row.status === "Failed")?.info;
  return (
    <>
      {failure && <Reasons kind="error" reasons={failure.split("\n").map((message) => ({ message }))} />}
      {plan && (
        <WhyItWaits title="It waits for a reviewer: any support or super user" reviews={plan.reviews} />
      )}
      <Facts request={request} />
      <Section title="Rows">
        <Rows rows={rows} toldAbove={failure} />
      </Section>
      {plan ? (
        <Section title="What it would do now">
          <div className="card stack">
            <PlanOfRequest plan={plan} />
          </div>
        </Section>
      ) : (
        changes.length + hiddenChanges > 0 && (
          <Section title={status === "Complete" ? "Before and after" : "What it was to do"}>
            <div className="card stack">
              {changes.length > 0 && <SetChanges changes={changes} />}
              {hiddenChanges > 0 && (
                <p className="muted">
                  Not shown: {counted(hiddenChanges, "set")} that you may not read, or whose zone was
                  abandoned.
                </p>
              )}
            </div>
          </Section>
        )
      )}
    </>
  );
}

function Facts({ request }: { request: Request }) {
  const { id, comments, ownerGroupId, ownerGroupName, scheduledTime, status, cancelledTimestamp } = request;
  const { reviewerUserName, reviewTimestamp, reviewComment } = request;
  const facts = {
    Description: comments,
    "Owner group": ownerGroupName && <Link to={`/groups/${ownerGroupId}`}>{ownerGroupName}</Link>,
    "Not before": scheduledTime && <Time iso={scheduledTime} />,
    [status === "Rejected" ? "Rejected" : "Approved"]: reviewerUserName && (
      <>
        by {reviewerUserName}, <Time iso={reviewTimestamp} />
      </>
    ),
    Comment: reviewComment,
    Cancelled: cancelledTimestamp && <Time iso={cancelledTimestamp} />,
    ID: <code>{id}</code>,
  };
  return (
    <dl className="facts card">
      {Object.entries(facts).flatMap(([term, fact]) =>
        fact ? [<dt key={term}>{term}</dt>, <dd key={`${term}:`}>{fact}</dd>] : [],
      )}
    </dl>
  );
}

function Rows({ rows, toldAbove }: { rows: Request["rows"]; toldAbove?: string }) {
  const [showsAll, setShowsAll] = useState(false);
  const shown = rows.slice(0, showsAll ? undefined : FIRST_ROWS);
  return (
    <>
      <Table
        label="Rows"
        rows={shown}
        keyOf={(_, index) => index}
        columns={[
          {
            title: "Change",
            kind: "narrow",
            cell: ({ changeType }) => (changeType === "Add" ? "Add" : "Delete"),
          },
          { title: "Type", kind: "narrow", cell: ({ type }) => type },
          { title: "Name", cell: ({ inputName }) => <code>{inputName}</code> },
          { title: "TTL", kind: "narrow", cell: ({ ttl }) => ttl || undefined },
          {
            title: "Data",
            cell: ({ value }) => (value ? <code>{value}</code> : <span className="muted">All records</span>),
          },
          {
            title: "Status",
            cell: ({ status, info }) => (
              <>
                <StatusBadge status={status} />{" "}
                {info !== toldAbove && <small className="muted">{info}</small>}
              </>
            ),
          },
        ]}
      />
      {shown.length < rows.length && (
        <div className="more">
          <Button onClick={() => setShowsAll(true)}>Show all {counted(rows.length, "row")}</Button>
        </div>
      )}
    </>
  );
}
