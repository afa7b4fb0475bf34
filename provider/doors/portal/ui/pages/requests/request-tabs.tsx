import { Tabs } from "../../components/tabs";
import { useUser } from "../../user";

export function RequestTabs() {
  const isStaff = !!useUser().role;
  return (
    <Tabs
      label="Requests"
      tabs={[
        ["/requests", "Mine"],
        isStaff && ["/requests/review", "To review"],
        isStaff && ["/requests/all", "All"],
        ["/transfers", "Transfers"],
      ]}
    />
  );
}
