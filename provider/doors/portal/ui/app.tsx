import { Link, Navigate, Route, Routes, useLocation } from "react-router";
import { useCall } from "./api";
import { Empty } from "./components/empty";
import { Layout } from "./components/layout";
import { Loaded } from "./components/loaded";
import { Page } from "./components/page";
import { Account } from "./pages/account/account";
import { Admin } from "./pages/admin/admin";
import { GroupList } from "./pages/groups/group-list";
import { GroupPage } from "./pages/groups/group-page";
import { HistoryTab } from "./pages/records/history";
import { RecordsTab } from "./pages/records/records-tab";
import { SetPage } from "./pages/records/set-page";
import { TransfersPage } from "./pages/records/transfers-page";
import { NewRequest } from "./pages/requests/new-request";
import { RequestList } from "./pages/requests/request-list";
import { RequestPage } from "./pages/requests/request-page";
import { SearchPage } from "./pages/search/search-page";
import { isSignInPath, SignIn } from "./pages/sign-in";
import { ConnectZone } from "./pages/zones/connect-zone";
import { ZoneChanges } from "./pages/zones/zone-changes";
import { ZoneHealth } from "./pages/zones/zone-health";
import { AbandonedZones, ZoneList, ZonesPage } from "./pages/zones/zone-list";
import { ZonePage } from "./pages/zones/zone-page";
import { ZoneRules } from "./pages/zones/zone-rules";
import { ZoneSettings } from "./pages/zones/zone-settings";
import { UserContext } from "./user";

export function App() {
  const session = useCall("session", {});
  const { pathname } = useLocation();
  const user = session.data?.user;
  if (!session.data)
    return (
      <main className="entrance">
        <Page title="dnsform">
          <Loaded query={session}>{() => null}</Loaded>
        </Page>
      </main>
    );
  if (!user || isSignInPath(pathname)) return <SignIn ways={session.data.ways} />;
  return (
    <UserContext value={user}>
      <Layout>
        <Routes>
          <Route index element={<Navigate to="/zones" replace />} />
          <Route path="zones" element={<ZonesPage />}>
            <Route index element={<ZoneList />} />
            <Route path="all" element={<ZoneList all />} />
            <Route path="abandoned" element={<AbandonedZones />} />
          </Route>
          <Route path="zones/connect" element={<ConnectZone />} />
          <Route path="zones/:zoneId" element={<ZonePage />}>
            <Route index element={<RecordsTab />} />
            <Route path="history" element={<HistoryTab />} />
            <Route path="health" element={<ZoneHealth />} />
            <Route path="rules" element={<ZoneRules />} />
            <Route path="settings" element={<ZoneSettings />} />
            <Route path="changes" element={<ZoneChanges />} />
          </Route>
          <Route path="zones/:zoneId/sets/:setId" element={<SetPage />} />
          <Route path="transfers" element={<TransfersPage />} />
          <Route path="groups" element={<GroupList />} />
          <Route path="groups/all" element={<GroupList all />} />
          <Route path="groups/:groupId" element={<GroupPage />} />
          <Route path="search" element={<SearchPage />} />
          <Route path="requests">
            <Route index element={<RequestList key="mine" scope="mine" />} />
            <Route path="review" element={<RequestList key="review" scope="review" />} />
            <Route path="all" element={<RequestList key="all" scope="all" />} />
            <Route path="new" element={<NewRequest />} />
            <Route path=":id" element={<RequestPage />} />
          </Route>

          <Route path="account" element={<Account />} />
          <Route path="admin/*" element={<Admin />} />
          <Route path="*" element={<NotFound />} />
        </Routes>
      </Layout>
    </UserContext>
  );
}

function NotFound() {
  return (
    <Page title="Not found">
      <Empty title="There is no page at this address">
        <Link to="/zones">Go to your zones</Link>
      </Empty>
    </Page>
  );
}
