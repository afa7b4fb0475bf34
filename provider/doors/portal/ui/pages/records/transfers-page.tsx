import { Link } from "react-router";
import { type OutputOf, useCall } from "../../api";
import { Badge } from "../../components/badge";
import { Empty } from "../../components/empty";
import { Loaded } from "../../components/loaded";
import { Page } from "../../components/page";
import { Section } from "../../components/section";
import { type Column, Table } from "../../components/table";
import { RequestTabs } from "../requests/request-tabs";
import { plainName } from "../zones/zone-words";
import { GroupLink } from "./group-link";
import { TransferButtons } from "./transfer-buttons";
import { useSetDialogs } from "./use-set-dialogs";

type Transfer = OutputOf<"transfers">[number];

export function TransfersPage() {
  const transfers = useCall("transfers", {});
  const dialogs = useSetDialogs();
  const columns: Column<Transfer>[] = [
    {
      title: "Name",
      cell: ({ zoneId, setId, fqdn }) => <Link to={`/zones/${zoneId}/sets/${setId}`}>{plainName(fqdn)}</Link>,
    },
    { title: "Type", kind: "narrow", cell: ({ type }) => <Badge>{type}</Badge> },
    { title: "From", cell: ({ from }) => <GroupLink group={from} /> },
    { title: "To", cell: ({ to }) => <GroupLink group={to} /> },
    {
      title: "Actions",
      kind: "actions",
      cell({ zoneId, setId, fqdn, type, denied }) {
        const label = `${plainName(fqdn)} ${type}`;
        return (
          <TransferButtons
            quiet
            {...{ label, denied }}
            onAnswer={(move) => dialogs.answer(zoneId, setId, label, move)}
          />
        );
      },
    },
  ];
  const table = { columns, keyOf: ({ setId }: Transfer) => setId };
  return (
    <Page title="Requests">
      <RequestTabs />
      <Loaded query={transfers}>
        {(all) => (
          <>
            <Section title="Waiting for you" hint="Other groups would like to own these sets of yours.">
              <Table
                {...table}
                label="Transfers that wait for you"
                rows={all.filter(({ denied }) => !denied.approve)}
                empty={<Empty title="No transfer waits for you" />}
              />
            </Section>
            <Section title="Requested by your groups">
              <Table
                {...table}
                label="Transfers that your groups requested"
                rows={all.filter(({ denied }) => denied.approve)}
                empty={
                  <Empty title="Your groups wait for no transfer">
                    To take over a set of a shared zone, open it and choose “Request a transfer”.
                  </Empty>
                }
              />
            </Section>
          </>
        )}
      </Loaded>
      {dialogs.dialog}
    </Page>
  );
}
