import { type ItemOf, useListing } from "../../api";
import { Badge } from "../../components/badge";
import { Empty } from "../../components/empty";
import { Diff } from "../../components/plan";
import { Reasons } from "../../components/reasons";
import { ListingTable } from "../../components/table";
import { Time } from "../../components/time";
import { ruleLines } from "./rule-words";
import { setupLines } from "./setup-facts";
import { useZone } from "./zone-page";

type Change = ItemOf<"zoneChanges">;

const ACTS: Record<Change["changeType"], string> = {
  Create: "Connected",
  Update: "Changed",
  Delete: "Abandoned",
  Sync: "Sync",
  AutomatedSync: "Scheduled sync",
};

export function ZoneChanges() {
  const { id, denials } = useZone();
  return denials.seeChanges ? (
    <Reasons kind="info" reasons={[denials.seeChanges]} />
  ) : (
    <ChangeList zoneId={id} />
  );
}

function ChangeList({ zoneId }: { zoneId: string }) {
  return (
    <ListingTable
      label="Zone changes"
      listing={useListing("zoneChanges", { zoneId })}
      keyOf={({ id }) => id}
      empty={
        <Empty title="No changes yet">
          Changes to the zone&apos;s settings and rules, and its syncs, will be listed here.
        </Empty>
      }
      columns={[
        { title: "When", kind: "narrow", cell: ({ created }) => <Time iso={created} /> },
        { title: "Who", kind: "narrow", cell: ({ userName }) => userName },
        {
          title: "What",
          kind: "narrow",
          cell: ({ changeType, status }) => (
            <>
              {ACTS[changeType]} {status === "Failed" && <Badge tone="bad">Failed</Badge>}
            </>
          ),
        },
        { title: "Details", cell: (change) => <Details {...change} /> },
      ]}
    />
  );
}

function Details({ changeType, before, after, systemMessage }: Change) {
  const linesOf = (state: Change["before"]) => [
    ...setupLines(state?.setup),
    ...(state?.rules ?? []).map((rule) => ruleLines(rule).join(" · ").replace(/^For:/, "Rule for")),
  ];
  const [old, now] = [linesOf(before), linesOf(after)];
  const [gone, come] = [old.filter((line) => !now.includes(line)), now.filter((line) => !old.includes(line))];
  const differs = gone.length + come.length > 0;
  const isSync = changeType.endsWith("Sync");
  if (!systemMessage && isSync) return null;
  return (
    <div className="change">
      {systemMessage && <p>{systemMessage}</p>}
      {!isSync &&
        (differs ? (
          <Diff before={gone} after={come} />
        ) : (
          <span className="muted">Nothing that is shown here, such as a key</span>
        ))}
    </div>
  );
}
