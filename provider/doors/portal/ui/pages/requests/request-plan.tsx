import { useState } from "react";
import type { Reason, ShownSetChange } from "../../../shapes";
import type { OutputOf } from "../../api";
import { Button } from "../../components/button";
import { Plan } from "../../components/plan";
import { Notice, Reasons, ReasonText } from "../../components/reasons";
import { counted } from "./draft";

const FIRST_CHANGES = 50;
const MOST_REASONS = 20;

export type RequestPlan = OutputOf<"previewRequest">;

/** Of a long plan, the first part. Deletes lead, so that none hides at its end. */
export function SetChanges({ changes }: { changes: readonly ShownSetChange[] }) {
  const [showsAll, setShowsAll] = useState(false);
  const kinds = {
    deleted: changes.filter(({ after }) => !after),
    updated: changes.filter(({ before, after }) => before && after),
    created: changes.filter(({ before }) => !before),
  };
  const counts = Object.entries(kinds).flatMap(([verb, { length }]) =>
    length > 0 ? `${counted(length, "set")} ${verb}` : [],
  );
  const shown = Object.values(kinds)
    .flat()
    .slice(0, showsAll ? undefined : FIRST_CHANGES);
  return (
    <>
      {changes.length > 1 && <p className="muted">{counts.join(", ")}</p>}
      <Plan preview={{ changes: shown, warnings: [], refusals: [] }} />
      {shown.length < changes.length && (
        <div className="more">
          <Button onClick={() => setShowsAll(true)}>Show all {counted(changes.length, "set")}</Button>
        </div>
      )}
    </>
  );
}

/** What speaks against a request comes before its changes, which may be many. */
export function PlanOfRequest({ plan: { changes, warnings, refusals } }: { plan: RequestPlan }) {
  return (
    <>
      <Reasons kind="error" reasons={abridged(refusals)} />
      <Reasons kind="warning" reasons={abridged(warnings)} />
      {changes.length > 0 ? (
        <SetChanges changes={changes} />
      ) : (
        refusals.length === 0 && <p className="muted">There is no change to show.</p>
      )}
    </>
  );
}

export function WhyItWaits({ title, reviews }: { title: string; reviews: readonly Reason[] }) {
  return (
    <Notice kind="info">
      <strong>{title}</strong>
      {abridged(reviews).map((reason) => (
        <p key={reason.message}>
          <ReasonText reason={reason} />
        </p>
      ))}
    </Notice>
  );
}

function abridged(reasons: readonly Reason[]): Reason[] {
  const distinct = [...new Map(reasons.map((reason) => [reason.message, reason])).values()];
  const more = distinct.length - MOST_REASONS;
  return more > 0 ? [...distinct.slice(0, MOST_REASONS), { message: `And ${more} more` }] : distinct;
}
