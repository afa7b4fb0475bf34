import { Link, Navigate, Route, Routes, useLocation } from "react-router";
import { useCall } from "./api";
import { Empty } from "./components/empty";
import { Layout } from "./components/layout";
import { Loaded } from "./components/loaded";
import { Page } from "./components/page";
import { SignIn } from "./pages/sign-in";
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
  if (!user || pathname === "/sign-in") return <SignIn />;
  return (
    <UserContext value={user}>
      <Layout>
        <Routes>
          <Route index element={<Navigate to="/zones" replace />} />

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
