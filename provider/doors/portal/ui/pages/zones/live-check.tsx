import { useState } from "react";
import type { Reason } from "../../../shapes";
import { type OutputOf, reasonsOf, useAction, useQuestion } from "../../api";
import { Button } from "../../components/button";
import { Dialog } from "../../components/dialog";
import { Form } from "../../components/form";
import { Plan } from "../../components/plan";
import { Reasons } from "../../components/reasons";
import { toast } from "../../components/toasts";
import { useZone } from "./zone-page";
import { countSets } from "./zone-words";

/** Compares live DNS with the copy. That is also the plan of a sync, so both buttons lead through it. */
export function LiveCheck({ syncDenial }: { syncDenial?: Reason }) {
  const zoneId = useZone().id;
  const [purpose, setPurpose] = useState<"check" | "sync">();
  const comparison = useQuestion("compareZone");
  const close = () => setPurpose(undefined);
  const sync = useAction("syncZone", ({ failed }) => {
    // The page behind shows a failure, with its cause.
    if (!failed) toast("The zone is synced");
    close();
  });
  const start = (purpose: "check" | "sync") => () => {
    setPurpose(purpose);
    sync.reset();
    comparison.mutate({ zoneId });
  };
  const found = (
    <div className="stack" aria-live="polite">
      {comparison.isPending && <p className="loading">Reading the zone from its server…</p>}
      <Reasons kind="error" reasons={reasonsOf(comparison.error)} />
      {comparison.data && <Differences {...comparison.data} />}
    </div>
  );
  return (
    <>
      <Button onClick={start("check")}>Check live DNS</Button>
      <Button kind="primary" denied={syncDenial} onClick={start("sync")}>
        Sync now
      </Button>
      {purpose === "check" && (
        <Dialog title="Live DNS against the copy" onClose={close}>
          {found}
          <div className="buttons">
            <Button onClick={close}>Close</Button>
          </div>
        </Dialog>
      )}
      {purpose === "sync" && (
        <Dialog title="Sync the zone?" onClose={close}>
          <Form
            action={{ error: sync.error, isPending: sync.isPending || comparison.isPending }}
            submit="Sync"
            onSubmit={() => sync.mutate({ zoneId })}
            onCancel={close}
          >
            {found}
            <p className="muted">A sync updates only the copy. Nothing in DNS will change.</p>
          </Form>
        </Dialog>
      )}
    </>
  );
}

function Differences({ changes, count }: OutputOf<"compareZone">) {
  if (count === 0) return <p>DNS matches the copy in every record set that you may read.</p>;
  return (
    <>
      <p>
        {countSets(count)} changed outside dnsform. Lines with + are only in DNS, and lines with − only in the
        copy.
        {count > changes.length && ` These are the first ${changes.length}.`}
      </p>
      <Plan preview={{ changes, warnings: [], refusals: [] }} />
    </>
  );
}
