import { type OutputOf, useCall } from "../../api";
import { Badge } from "../../components/badge";
import { Loaded } from "../../components/loaded";
import { SetDiff } from "../../components/plan";
import { Notice } from "../../components/reasons";
import { Section } from "../../components/section";
import { Table } from "../../components/table";
import { Time } from "../../components/time";
import { LiveCheck } from "./live-check";
import { useZone } from "./zone-page";
import { countSets, plainName } from "./zone-words";

type Health = OutputOf<"zoneHealth">;

export function ZoneHealth() {
  return (
    <Loaded query={useCall("zoneHealth", { zoneId: useZone().id })}>
      {(health) => (
        <>
          <Syncs {...health} />
          <Section title="Drift" hint="Where the zone is no longer as a manifest or a stack declares it.">
            <Watches watches={health.watches} />
            <StrayedSets />
          </Section>
          <FailedChanges />
        </>
      )}
    </Loaded>
  );
}

function Syncs({ latestSync, nextSync, failedSync, syncDenial }: Health) {
  return (
    <Section
      title="Sync"
      hint="These pages show dnsform's copy of the zone. A sync brings in what was changed in DNS by other means."
      actions={<LiveCheck syncDenial={syncDenial} />}
    >
      {failedSync && (
        <Notice kind={failedSync.isMended ? "info" : "error"}>
          <p>
            <strong>
              {failedSync.isMended ? "An earlier sync" : "The last sync"} failed on{" "}
              <Time iso={failedSync.time} />.
            </strong>
          </p>
          <p>{failedSync.cause ?? "The zone's admin group can see the cause."}</p>
        </Notice>
      )}
      <dl className="card facts">
        <dt>Last synced here</dt>
        <dd>
          <Time iso={latestSync} />
        </dd>
        <dt>Next sync</dt>
        <dd>{nextSync ? <Time iso={nextSync} /> : <span className="muted">Not scheduled</span>}</dd>
      </dl>
    </Section>
  );
}

function Watches({ watches }: Pick<Health, "watches">) {
  return (
    <Table
      label="Checks for drift"
      rows={watches}
      keyOf={({ owner }) => owner}
      empty={
        <p className="card muted">
          No <code>dnsform watch</code> has checked this zone for drift.
        </p>
      }
      columns={[
        { title: "Watched for", cell: ({ owner }) => owner },
        {
          title: "Found",
          cell: ({ failed, drifted, isMended }) => (
            <>
              {failed ? (
                <Badge tone="bad">The check failed</Badge>
              ) : drifted > 0 ? (
                <Badge tone="warning">Drift in {countSets(drifted)}</Badge>
              ) : (
                <Badge tone="good">No drift</Badge>
              )}{" "}
              {isMended && <span className="muted">It has been applied since.</span>}
            </>
          ),
        },
        { title: "Last read", kind: "narrow", cell: ({ time }) => <Time iso={time} /> },
      ]}
    />
  );
}

function StrayedSets() {
  return (
    <Loaded query={useCall("strayedSets", { zoneId: useZone().id })}>
      {({ changes, count }) => (
        <>
          {count > 0 && (
            <p>
              {countSets(count)} changed since the owner&apos;s last apply. The next one will put back the
              lines with −, unless the declaration has been changed too.
              {count > changes.length && ` These are the latest ${changes.length}.`}
            </p>
          )}
          <Table
            label="Declared sets that have changed"
            rows={changes}
            keyOf={({ name, type }) => `${name} ${type}`}
            empty={
              <p className="card muted">
                In the copy, no declared record set has changed since it was applied.
              </p>
            }
            columns={[
              { title: "Record set", cell: (set) => <SetName {...set} /> },
              { title: "Declared by", cell: ({ owner }) => owner },
              { title: "Since then", cell: (set) => <SetDiff {...set} /> },
            ]}
          />
        </>
      )}
    </Loaded>
  );
}

function FailedChanges() {
  return (
    <Section title="Failed record changes">
      <Loaded query={useCall("failedRecordChanges", { zoneId: useZone().id })}>
        {(rows) => (
          <Table
            label="Failed record changes"
            rows={rows}
            keyOf={({ id }) => id}
            empty={<p className="card muted">None of the latest changes has failed.</p>}
            columns={[
              { title: "When", kind: "narrow", cell: ({ created }) => <Time iso={created} /> },
              { title: "Who", kind: "narrow", cell: ({ userName }) => userName },
              {
                title: "Change",
                kind: "narrow",
                cell: (change) => (
                  <>
                    {change.changeType} <SetName {...change} />
                  </>
                ),
              },
              { title: "Cause", cell: ({ cause }) => cause },
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}

function SetName({ name, type }: { name: string; type: string }) {
  return (
    <>
      <code>{plainName(name)}</code> <Badge>{type}</Badge>
    </>
  );
}
