import { Link, useNavigate } from "react-router";
import { useCall } from "../../api";
import { Loaded } from "../../components/loaded";
import { Page } from "../../components/page";
import { Notice, Reasons } from "../../components/reasons";
import { toast } from "../../components/toasts";
import { ZoneForm } from "./zone-form";

export function ConnectZone() {
  const navigate = useNavigate();
  const hasNoGroup = useCall("groupChoices", {}).data?.every(({ isMine }) => !isMine);
  const onSaved = (id: string) => {
    toast("The zone is connected");
    void navigate(`/zones/${id}`);
  };
  return (
    <Page
      title="Connect a zone"
      back={{ to: "/zones", label: "Zones" }}
      summary="Manage a zone of your DNS server here."
    >
      <Loaded query={useCall("zoneChoices", {})}>
        {(choices) =>
          choices.denials.connect ? (
            <Reasons kind="info" reasons={[choices.denials.connect]} />
          ) : (
            <div className="card stack narrow">
              {hasNoGroup && !choices.mayChooseAnyGroup && (
                <Notice kind="info">
                  <p>
                    A zone needs an admin group, and you are in none. <Link to="/groups">Create a group</Link>{" "}
                    first.
                  </p>
                </Notice>
              )}
              <ZoneForm {...{ choices, onSaved }} onCancel={() => void navigate("/zones")} />
            </div>
          )
        }
      </Loaded>
    </Page>
  );
}
