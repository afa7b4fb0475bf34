import { useParams } from "react-router";
import { type OutputOf, useCall } from "../../api";
import { Badge } from "../../components/badge";
import { Button } from "../../components/button";
import { Empty } from "../../components/empty";
import { Loaded } from "../../components/loaded";
import { Page } from "../../components/page";
import { ContactLink, Notice, Reasons } from "../../components/reasons";
import { Section } from "../../components/section";
import { Values } from "../../components/values";
import { plainName } from "../zones/zone-words";
import { GroupLink } from "./group-link";
import { History } from "./history";
import type { SetsZone } from "./set-editor";
import { TransferButtons } from "./transfer-buttons";
import { type SetDialogs, useSetDialogs } from "./use-set-dialogs";

const LEVELS = {
  NoAccess: "You may not read or change it",
  Read: "You may read it, but not change it",
  Write: "You may change it, but not delete it",
  Delete: "You may change and delete it",
};

interface SetProps {
  readonly zone: SetsZone;
  readonly set: NonNullable<OutputOf<"recordSet">["set"]>;
  readonly dialogs: SetDialogs;
}

export function SetPage() {
  const { zoneId = "", setId = "" } = useParams();
  const query = useCall("recordSet", { zoneId, setId }, ({ set }) => !!set?.isPending);
  const dialogs = useSetDialogs();
  const { zone, fqdn, type, set } = query.data ?? {};
  const found = zone && set && { zone, set, dialogs };
  return (
    <Page
      title={fqdn ? plainName(fqdn) : "Record set"}
      back={{ to: `/zones/${zoneId}`, label: zone ? plainName(zone.name) : "Zone" }}
      summary={
        type && (
          <>
            <span>
              Record set of type <strong>{type}</strong>
            </span>
            {set?.isPending && <Badge tone="warning">Pending</Badge>}
          </>
        )
      }
      actions={found && <Actions {...found} />}
    >
      <Loaded query={query}>
        {() => (
          <>
            {found ? (
              <Facts {...found} />
            ) : (
              <Empty title="This set does not exist">If it was deleted, its history can bring it back.</Empty>
            )}
            <Section title="History">
              <History zoneId={zoneId} setId={setId} />
            </Section>
          </>
        )}
      </Loaded>
      {dialogs.dialog}
    </Page>
  );
}

function Actions({ zone, set, dialogs }: SetProps) {
  return (
    <>
      {zone.shared && set.owners && (
        <Button onClick={() => dialogs.chooseOwner(zone.id, set, true)}>Request a transfer</Button>
      )}
      {(zone.shared || set.owners) && (
        <Button denied={set.regroupDenied} onClick={() => dialogs.chooseOwner(zone.id, set, false)}>
          {set.owners ? "Change owner" : "Set owner"}
        </Button>
      )}
      <Button denied={set.denied.delete} onClick={() => dialogs.delete(zone.id, set)}>
        Delete
      </Button>
      <Button kind="primary" denied={set.denied.edit} onClick={() => dialogs.edit(zone, set)}>
        Edit
      </Button>
    </>
  );
}

function Facts({ zone, set, dialogs }: SetProps) {
  const { transfer, access, owners } = set;
  const label = `${set.name} ${set.type}`;
  return (
    <>
      {set.holder && <Reasons kind="info" reasons={[set.holder]} />}
      {transfer && (
        <Notice kind="warning">
          <p>
            A transfer to <GroupLink group={transfer.to} /> waits for the owner group's answer.
          </p>
          <div className="actions">
            <TransferButtons
              label={label}
              denied={transfer.denied}
              onAnswer={(move) => dialogs.answer(zone.id, set.id, label, move)}
            />
          </div>
        </Notice>
      )}
      <dl className="card facts">
        <dt>Values</dt>
        <dd>
          <Values values={set.values} whole />
        </dd>
        <dt>TTL</dt>
        <dd>{set.ttl} seconds</dd>
        {(zone.shared || owners) && (
          <>
            <dt>Owner group</dt>
            <dd>{owners ? <ContactLink contact={owners} /> : <span className="muted">None</span>}</dd>
          </>
        )}
        <dt>Your access</dt>
        <dd>
          {LEVELS[access.level]}, because {access.reason}.
          {access.level !== "Delete" && set.ask && (
            <>
              {" "}
              For more, ask <ContactLink contact={set.ask} />.
            </>
          )}
        </dd>
      </dl>
    </>
  );
}
