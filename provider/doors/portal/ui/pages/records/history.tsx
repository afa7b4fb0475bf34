import { Link, useParams } from "react-router";
import { type ItemOf, useListing } from "../../api";
import { Badge } from "../../components/badge";
import { Button } from "../../components/button";
import { Empty } from "../../components/empty";
import { ActionBadge, SetDiff } from "../../components/plan";
import { ListingTable } from "../../components/table";
import { Time } from "../../components/time";
import { OwnershipDiff } from "./ownership-diff";
import { useSetDialogs } from "./use-set-dialogs";

type Change = ItemOf<"setHistory">;

export function HistoryTab() {
  return <History zoneId={useParams().zoneId ?? ""} />;
}

/** The changes to a zone's sets, or with `setId` to one. */
export function History({ zoneId, setId }: { zoneId: string; setId?: string }) {
  const listing = useListing("setHistory", { zoneId, setId }, ({ status }) => status === "Pending");
  const dialogs = useSetDialogs();
  const rollBack = (change: Change) =>
    change.rollback && (
      <Button
        kind="quiet"
        label={`Roll back ${change.name} ${change.type}`}
        denied={change.rollback.denied}
        onClick={() => dialogs.rollBack(zoneId, change)}
      >
        Roll back
      </Button>
    );
  const link = ({ setId, name, type }: Change) => (
    <div className="set-name">
      <Link to={`/zones/${zoneId}/sets/${setId}`}>{name}</Link> <Badge>{type}</Badge>
    </div>
  );
  return (
    <>
      <ListingTable
        label="History"
        listing={listing}
        keyOf={({ id }) => id}
        columns={[
          { title: "When", kind: "narrow", cell: (change) => <When {...change} /> },
          !setId && { title: "Set", cell: link },
          { title: "Change", kind: "narrow", cell: (change) => <Kind {...change} /> },
          { title: "Details", cell: (change) => <Details {...change} /> },
          { title: "Actions", kind: "actions", cell: rollBack },
        ]}
        empty={<Empty title="No changes to show">Changes appear here for the sets that you may read.</Empty>}
      />
      {dialogs.dialog}
    </>
  );
}

function When({ created, userName, isFromRequest, isFromSync }: Change) {
  return (
    <>
      <Time iso={created} />
      <div className="muted">
        {isFromSync ? "found by a sync" : `by ${userName}`}
        {isFromRequest && ", in a request"}
      </div>
    </>
  );
}

function Kind({ status, before, after }: Change) {
  return (
    <div className="set-name">
      <ActionBadge before={before} after={after} />
      {status !== "Complete" && <Badge tone={status === "Failed" ? "bad" : "warning"}>{status}</Badge>}
    </div>
  );
}

function Details({ before, after, transfer, message }: Change) {
  const shown = (side: Change["before"]) =>
    side && { ttl: side.ttl, values: side.values.length > 0 ? side.values : ["(hidden from you)"] };
  const [was, now] = [shown(before), shown(after)];
  const isOwnersOnly =
    (!!transfer || before?.ownerGroup !== after?.ownerGroup) && JSON.stringify(was) === JSON.stringify(now);
  return (
    <div className="change">
      {!isOwnersOnly && <SetDiff before={was} after={now} />}
      <OwnershipDiff before={before?.ownerGroup} after={after?.ownerGroup} transfer={transfer} />
      {message && <small className="lines invalid">{message}</small>}
    </div>
  );
}
