import { Link } from "react-router";
import { type InputOf, useListing } from "../../api";
import { Empty } from "../../components/empty";
import { Checkbox, TextField } from "../../components/fields";
import { GroupField } from "../../components/group-field";
import { Page } from "../../components/page";
import { ListingTable } from "../../components/table";
import { Time } from "../../components/time";
import { useFilter } from "../../components/use-filter";
import { RequestTabs } from "./request-tabs";
import { StatusBadge } from "./status";

type Scope = InputOf<"requests">["scope"];

const EMPTY: Record<Scope, readonly [string, string]> = {
  mine: [
    "You have sent no requests",
    "A request changes many records at once, in any zones: all of them, or none.",
  ],
  review: ["Nothing waits for a review", "Requests that need a reviewer's consent will show here."],
  all: ["Nobody has sent a request yet", "Everybody's requests will show here."],
};

export function RequestList({ scope }: { scope: Scope }) {
  const [userName, userField] = useFilter("by");
  const [ownerGroupId, groupField] = useFilter("group");
  const [first, firstField] = useFilter("from");
  const [last, lastField] = useFilter("to");
  const [open, openField] = useFilter("open");
  const listing = useListing(
    "requests",
    { scope, userName, ownerGroupId, open: !!open, since: midnight(first, 0), before: midnight(last, 1) },
    ({ status }) => status === "PendingProcessing",
  );
  const [title, hint] = [userName, ownerGroupId, first, last, open].some(Boolean)
    ? ["No request matches", "Try with fewer filters."]
    : EMPTY[scope];
  return (
    <Page
      title="Requests"
      actions={
        <Link className="button primary" to="/requests/new">
          New request
        </Link>
      }
    >
      <RequestTabs />
      <div className="toolbar request-filters">
        <TextField label="From" type="date" {...firstField} />
        <TextField label="To" type="date" {...lastField} />
        {scope !== "mine" && <TextField label="Sent by" type="search" {...userField} />}
        <GroupField label="Owner group" none="Any" {...groupField} />
        {scope !== "review" && (
          <Checkbox
            label="Open only"
            value={!!openField.value}
            onChange={(on) => openField.onChange(on ? "1" : "")}
          />
        )}
      </div>
      <ListingTable
        label="Requests"
        listing={listing}
        keyOf={({ id }) => id}
        empty={<Empty title={title}>{hint}</Empty>}
        columns={[
          {
            title: "Request",
            cell: ({ id, comments }) => (
              <Link className="two-lines" to={`/requests/${id}`}>
                {comments?.trim() || "No description"}
              </Link>
            ),
          },
          { title: "Changes", kind: "narrow", cell: ({ totalChanges }) => totalChanges },
          scope !== "mine" && { title: "Sent by", cell: ({ userName }) => userName },
          { title: "Owner group", cell: ({ ownerGroupName }) => ownerGroupName },
          { title: "Sent", kind: "narrow", cell: ({ createdTimestamp }) => <Time iso={createdTimestamp} /> },
          {
            title: "Status",
            kind: "narrow",
            cell: ({ status, scheduledTime }) => (
              <>
                <StatusBadge status={status} />{" "}
                {status === "Scheduled" && (
                  <small className="muted">
                    <Time iso={scheduledTime} />
                  </small>
                )}
              </>
            ),
          },
        ]}
      />
    </Page>
  );
}

/** The start of a day in the browser's time zone, some days after this one. */
function midnight(day: string, later: number): string | undefined {
  if (!/^[1-8]\d{3}-\d\d-\d\d$/.test(day)) return undefined;
  const time = new Date(`${day}T00:00`);
  return Number.isNaN(time.setDate(time.getDate() + later)) ? undefined : time.toISOString();
}
