import { Link, Outlet, useMatch, useOutletContext, useParams } from "react-router";
import { type OutputOf, useCall } from "../../api";
import { lastKnown, Loaded } from "../../components/loaded";
import { Page } from "../../components/page";
import { ContactLink, Notice, Reasons } from "../../components/reasons";
import { Tabs } from "../../components/tabs";
import { plainName, SharingBadge, STANDINGS } from "./zone-words";

export type Zone = OutputOf<"zone">;

const BACK = { to: "/zones", label: "Zones" };

/** The zone whose page this is. The user may see it. */
export function useZone(): Zone {
  return useOutletContext<Zone>();
}

/** The frame of one zone's tabs. An outsider gets only whom to ask. */
export function ZonePage() {
  const { zoneId = "" } = useParams();
  const query = useCall("zone", { zoneId });
  const zone = lastKnown(query);
  return (
    <Page title={zone ? plainName(zone.name) : "Zone"} back={BACK} summary={zone && <Summary zone={zone} />}>
      <Loaded query={query}>
        {(zone) =>
          zone.denials.see ? (
            <Reasons kind="info" reasons={[zone.denials.see]} />
          ) : (
            <ZoneTabs key={zone.id} zone={zone} />
          )
        }
      </Loaded>
    </Page>
  );
}

function Summary({ zone: { shared, view, admins, standing } }: { zone: Zone }) {
  return (
    <>
      <SharingBadge shared={shared} />
      {view && <span>On {view}</span>}
      {admins && (
        <span>
          Administered by <ContactLink contact={admins} />
        </span>
      )}
      <span>Your access: {STANDINGS[standing]}</span>
    </>
  );
}

function ZoneTabs({ zone }: { zone: Zone }) {
  const base = `/zones/${zone.id}`;
  return (
    <>
      <Tabs
        label="Zone"
        tabs={[
          [base, "Records"],
          [`${base}/history`, "History"],
          [`${base}/health`, "Sync and drift"],
          [`${base}/rules`, "Access rules"],
          [`${base}/settings`, "Settings"],
          [`${base}/changes`, "Zone changes"],
        ]}
      />
      <Trouble zoneId={zone.id} />
      <Outlet context={zone} />
    </>
  );
}

function Trouble({ zoneId }: { zoneId: string }) {
  const { failedSync, watches = [] } = useCall("zoneHealth", { zoneId }).data ?? {};
  const details = `/zones/${zoneId}/health`;
  const standing = watches.filter(({ isMended }) => !isMended);
  const troubles = [
    failedSync && !failedSync.isMended && "The last sync failed, so the records here may be out of date.",
    standing.some(({ drifted }) => drifted > 0) && "DNS has drifted from what is declared.",
    standing.some(({ failed }) => failed) && "The last check for drift failed.",
  ].filter(Boolean);
  if (useMatch(details) || troubles.length === 0) return null;
  return (
    <Notice kind="warning">
      <p>
        {troubles.join(" ")} <Link to={details}>See why</Link>
      </p>
    </Notice>
  );
}
