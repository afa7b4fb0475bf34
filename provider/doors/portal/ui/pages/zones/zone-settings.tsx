import { Fragment, useState } from "react";
import { useNavigate } from "react-router";
import { type OutputOf, useAction, useCall } from "../../api";
import { Button } from "../../components/button";
import { Dialog } from "../../components/dialog";
import { Form } from "../../components/form";
import { Loaded } from "../../components/loaded";
import { Reasons } from "../../components/reasons";
import { Section } from "../../components/section";
import { toast } from "../../components/toasts";
import { NextRuns } from "./schedule-field";
import { setupFacts } from "./setup-facts";
import { ZoneForm } from "./zone-form";
import { useZone } from "./zone-page";
import { plainName } from "./zone-words";

type Props = { readonly setup: OutputOf<"zoneSetup"> };

export function ZoneSettings() {
  return (
    <Loaded query={useCall("zoneSetup", { zoneId: useZone().id })}>
      {(setup) => (
        <>
          <Settings setup={setup} />
          <Abandon setup={setup} />
        </>
      )}
    </Loaded>
  );
}

function Settings({ setup }: Props) {
  const { id, denials } = useZone();
  const [isEditing, setEditing] = useState(false);
  const choices = useCall("zoneChoices", {});
  const close = () => setEditing(false);
  const onSaved = () => {
    toast("The settings are saved");
    close();
  };
  const edit = (
    <Button denied={denials.administer} onClick={() => setEditing(true)}>
      Edit settings
    </Button>
  );
  return (
    <Section title="Settings" actions={edit}>
      <Reasons kind="info" reasons={setup.declared ? [setup.declared] : []} />
      <dl className="card facts">
        {setupFacts(setup).map(([term, value]) => (
          <Fragment key={term}>
            <dt>{term}</dt>
            <dd>{value}</dd>
          </Fragment>
        ))}
      </dl>
      {setup.schedule && <NextRuns schedule={setup.schedule} />}
      {isEditing && (
        <Dialog title="Edit settings" onClose={close}>
          <Loaded query={choices}>
            {(choices) => <ZoneForm zone={{ ...setup, id }} {...{ choices, onSaved }} onCancel={close} />}
          </Loaded>
        </Dialog>
      )}
    </Section>
  );
}

function Abandon({ setup }: Props) {
  const [zone, navigate] = [useZone(), useNavigate()];
  const [isAsking, setAsking] = useState(false);
  const name = plainName(zone.name);
  const abandon = useAction("abandonZone", () => {
    toast(`${name} is abandoned`);
    void navigate("/zones/abandoned");
  });
  const close = () => setAsking(false);
  return (
    <Section title="Abandon" hint="Stop managing the zone here. Its records stay in DNS.">
      <div>
        <Button kind="danger" denied={setup.abandonDenial} onClick={() => setAsking(true)}>
          Abandon zone
        </Button>
      </div>
      {isAsking && (
        <Dialog title={`Abandon ${name}?`} onClose={close}>
          <Form
            action={abandon}
            submit="Abandon"
            danger
            onSubmit={() => abandon.mutate({ zoneId: zone.id })}
            onCancel={close}
          >
            <p>Nothing in DNS will change.</p>
            <p>
              dnsform will forget the zone&apos;s settings, keys and access rules, who owns each record set,
              and the changes that are listed here. Connecting it again does not bring those back.
            </p>
            <Reasons kind="warning" reasons={setup.abandonWarnings} />
          </Form>
        </Dialog>
      )}
    </Section>
  );
}
