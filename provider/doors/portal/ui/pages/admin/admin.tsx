import { Navigate, Route, Routes } from "react-router";
import { Page } from "../../components/page";
import { Tabs } from "../../components/tabs";
import { Queue } from "./queue";
import { UserChanges } from "./user-changes";
import { Users } from "./users";

export function Admin() {
  return (
    <Page title="Admin">
      <Tabs
        label="Admin"
        tabs={[
          ["/admin", "Users"],
          ["/admin/changes", "Changes to users"],
          ["/admin/queue", "Queue"],
        ]}
      />
      <Routes>
        <Route index element={<Users />} />
        <Route path="changes" element={<UserChanges />} />
        <Route path="queue" element={<Queue />} />
        <Route path="*" element={<Navigate to="/admin" replace />} />
      </Routes>
    </Page>
  );
}
