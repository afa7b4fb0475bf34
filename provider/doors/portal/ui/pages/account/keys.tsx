import { useState } from "react";
import { type OutputOf, useAction } from "../../api";
import { Button } from "../../components/button";
import { Dialog } from "../../components/dialog";
import { download } from "../../components/download";
import { Form } from "../../components/form";
import { Notice } from "../../components/reasons";
import { Section } from "../../components/section";

export function Keys({
  accessKey,
  endpoint = location.origin,
}: Pick<OutputOf<"account">, "accessKey" | "endpoint">) {
  const [isOpen, setOpen] = useState(false);
  return (
    <Section
      title="Your keys"
      hint="With these settings, the dnsform command and Pulumi act as you. The secret is shown only when it is made."
      actions={<Button onClick={() => setOpen(true)}>Make new keys</Button>}
    >
      <pre>{settingsOf(endpoint, { accessKey, secretKey: "…" })}</pre>
      {isOpen && <NewKeys endpoint={endpoint} onClose={() => setOpen(false)} />}
    </Section>
  );
}

function NewKeys({ endpoint, onClose }: { endpoint: string; onClose: () => void }) {
  const action = useAction("newKeys");
  const [isCopied, setCopied] = useState(false);
  if (!action.data)
    return (
      // Once the old keys are on their way out, the new ones must be seen.
      <Dialog key="ask" title="Make new keys?" onClose={() => action.isPending || onClose()}>
        <Form
          action={action}
          submit="Replace my keys"
          danger
          onSubmit={() => action.mutate({})}
          onCancel={() => action.isPending || onClose()}
        >
          <p>Your present keys stop working at once, in every script and pipeline that uses them.</p>
        </Form>
      </Dialog>
    );
  const settings = settingsOf(endpoint, action.data);
  return (
    <Dialog key="show" title="Your new keys" wide onClose={onClose}>
      <Notice kind="warning">Save them now. The secret is not shown again.</Notice>
      <pre>{settings}</pre>
      <div className="buttons">
        {isSecureContext && (
          <Button
            onClick={() =>
              void navigator.clipboard.writeText(settings).then(
                () => setCopied(true),
                () => setCopied(false),
              )
            }
          >
            {isCopied ? "Copied" : "Copy"}
          </Button>
        )}
        <Button onClick={() => download("dnsform.env", settings, "application/octet-stream")}>
          Download
        </Button>
        <Button kind="primary" onClick={onClose}>
          Done
        </Button>
      </div>
    </Dialog>
  );
}

function settingsOf(endpoint: string, { accessKey, secretKey }: OutputOf<"newKeys">): string {
  return Object.entries({ ENDPOINT: endpoint, ACCESS_KEY: accessKey, SECRET_KEY: secretKey })
    .map(([name, value]) => `export DNSFORM_${name}=${value}\n`)
    .join("");
}
