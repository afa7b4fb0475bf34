import { useEffect } from "react";
import { Link } from "react-router";
import { type OutputOf, queries, useCall } from "../../api";
import { Notice } from "../../components/reasons";

const MOST_SHOWN = 5;

type Change = OutputOf<"unsettledChanges">[number];

const isPending = ({ status }: Change) => status === "Pending";

/** A zone's changes that are on their way, and those that have lately failed. */
export function Unsettled({ zoneId }: { zoneId: string }) {
  const { data = [] } = useCall("unsettledChanges", { zoneId }, (changes) => changes.some(isPending));
  const pending = data.filter(isPending);
  const ids = pending.map(({ id }) => id).join();
  // When one of them settles, the list is out of date.
  useEffect(
    () => (ids ? () => void queries.invalidateQueries({ queryKey: ["zoneSets"] }) : undefined),
    [ids],
  );
  return (
    <>
      <Changes zoneId={zoneId} kind="info" title="On the way" changes={pending} />
      <Changes
        zoneId={zoneId}
        kind="warning"
        title="Failed"
        changes={data.filter((change) => !isPending(change))}
      />
    </>
  );
}

function Changes(props: { zoneId: string; kind: "info" | "warning"; title: string; changes: Change[] }) {
  const { zoneId, kind, title, changes } = props;
  if (changes.length === 0) return null;
  return (
    <Notice kind={kind}>
      {changes.slice(-MOST_SHOWN).map(({ id, setId, name, type, before, after, userName, message }) => (
        <p key={id}>
          <strong>{title}:</strong> {!before ? "create" : after ? "update" : "delete"}{" "}
          <Link to={`/zones/${zoneId}/sets/${setId}`}>
            {name} {type}
          </Link>
          , by {userName}. {message}
        </p>
      ))}
      {changes.length > MOST_SHOWN && (
        <p>
          The <Link to={`/zones/${zoneId}/history`}>history</Link> has more.
        </p>
      )}
    </Notice>
  );
}
