import { useState } from "react";
import { Link } from "react-router";
import { type OutputOf, useAction, useCall } from "../../api";
import { Badge } from "../../components/badge";
import { Button } from "../../components/button";
import { Dialog } from "../../components/dialog";
import { Empty } from "../../components/empty";
import { Form } from "../../components/form";
import { Loaded } from "../../components/loaded";
import { Section } from "../../components/section";
import { Table } from "../../components/table";
import { Time } from "../../components/time";
import { toast } from "../../components/toasts";

type QueueState = OutputOf<"queue">;

export function Queue() {
  const [asked, setAsked] = useState<QueueState>();
  const query = useCall("queue", {}, ({ paused, length }) => paused || length > 0);
  return (
    <Loaded query={query}>
      {(queue) => (
        <Section
          title="Changes on their way to DNS"
          hint="Every change that is accepted here or by the API waits in this queue until it is applied."
          actions={
            <Button kind={queue.paused ? "primary" : undefined} onClick={() => setAsked(queue)}>
              {queue.paused ? "Resume" : "Pause"}
            </Button>
          }
        >
          <dl className="facts card">
            <dt>State</dt>
            <dd>
              <Badge tone={queue.paused ? "warning" : "good"}>{queue.paused ? "Paused" : "Running"}</Badge>
            </dd>
            <dt>Waiting</dt>
            <dd>{queue.length.toLocaleString()}</dd>
            <dt>Longest wait</dt>
            <dd>{queue.length > 0 ? waitOf(queue.age) : "None"}</dd>
          </dl>
          <Table
            label="Waiting changes"
            rows={queue.waiting}
            keyOf={({ id }) => id}
            columns={[
              { title: "Accepted", kind: "narrow", cell: ({ accepted }) => <Time iso={accepted} /> },
              { title: "User", cell: ({ userName }) => userName },
              { title: "Change", cell: (job) => <Job {...job} /> },
            ]}
            empty={<Empty title="Nothing is waiting" />}
          />
          {queue.length > queue.waiting.length && (
            <p className="muted">These are the oldest {queue.waiting.length}.</p>
          )}
          {asked && (
            <PauseDialog pause={!asked.paused} waiting={queue.length} onClose={() => setAsked(undefined)} />
          )}
        </Section>
      )}
    </Loaded>
  );
}

function Job({ id, kind, changes, more }: QueueState["waiting"][number]) {
  return (
    <>
      {changes.map(({ name, type, before, after }, index) => (
        <p key={index}>
          {!before ? "Create" : after ? "Update" : "Delete"}{" "}
          <code>
            {name} {type}
          </code>
        </p>
      ))}
      {more > 0 && <p className="muted">and {more.toLocaleString()} more</p>}
      {kind === "batch" && <Link to={`/requests/${id}`}>Open the request</Link>}
    </>
  );
}

function PauseDialog({ pause, waiting, onClose }: { pause: boolean; waiting: number; onClose: () => void }) {
  const verb = pause ? "Pause" : "Resume";
  const action = useAction("pauseQueue", () => {
    toast(`${verb}d the queue.`);
    onClose();
  });
  return (
    <Dialog title={`${verb} the queue?`} onClose={onClose}>
      <Form
        action={action}
        submit={verb}
        danger={pause}
        onCancel={onClose}
        onSubmit={() => action.mutate({ paused: pause })}
      >
        <p>
          {pause
            ? "Changes are still accepted, but no server applies them until the queue is resumed. Commands and Pulumi that hold DNS keys themselves are not stopped."
            : `Changes reach DNS again, starting with those that wait (${waiting.toLocaleString()}).`}
        </p>
      </Form>
    </Dialog>
  );
}

function waitOf(seconds: number): string {
  const [unit, size] = seconds < 120 ? ["second", 1] : seconds < 7200 ? ["minute", 60] : ["hour", 3600];
  return Math.round(seconds / size).toLocaleString(undefined, { style: "unit", unit, unitDisplay: "long" });
}
