import { groupBy } from "../../base/group-by";
import { describeSet } from "../../model/validation";
import { denialOf } from "../denial";
import { Directory, reading } from "../directory";
import { ownerNotice } from "../owner-notice";
import type { QueuedChange } from "../queue/jobs";
import { warningsOn } from "../records/warnings";
import { explanationsOf, Refusal } from "../refusal";
import { requesterOf } from "./deciders";
import { type Note, noteOn, toRequester } from "./plain-words";
import { planDigest, shownChanges } from "./shown-plan";
import type { ChangeFinding, ChangeRequest, RequestInput, Wording } from "./types";
import { type Requested, type Validated, validateRequest, withoutReviews } from "./validate";
import { checkSchedule, delegationsIn, isReviewable, mustWait } from "./waiting";

/** What a request would do, by the validation that sending or approving it makes. */
export interface Assessment {
  readonly changes: readonly QueuedChange[];
  /** Of `changes`. Sent back, it has the request refused if they are no longer the same. */
  readonly digest: string;
  readonly refusals: readonly Note[];
  readonly warnings: readonly Note[];
  /** Why it waits for a reviewer. */
  readonly reviews: readonly Note[];
}

/** Nothing is stored, so no client will read its errors. */
const UNWORDED: Wording = () => [];

export const previewRequest = reading((directory, input: RequestInput) =>
  unlessRefused(async () => {
    const { policy } = directory.context;
    const { asSent, asApproved, ...plan } = await rehearse(directory, directory, input);
    const ownNote = (found: ChangeFinding) => noteOn(toRequester(found, directory.caller));
    const mayWait = policy.manualReview;
    const refusals = asSent.findings.filter((found) => !mayWait || !isReviewable(found)).map(ownNote);
    const told = refusals.length > 0 || input.changes.some(({ syntaxErrors }) => syntaxErrors.length > 0);
    const denials = [
      await denialOf(() => input.scheduledTime && checkSchedule(input.scheduledTime, policy)),
      await denialOf(() => told || mustWait(directory, input, asSent, true)),
    ];
    // A name that needs a review meets the other rules only when it is approved.
    const known = new Set(asSent.findings.map(keyOf));
    const later = asApproved.findings.filter((found) => !known.has(keyOf(found))).map(ownNote);
    return {
      ...plan,
      refusals: [...denials.filter((denial) => !!denial), ...refusals],
      warnings: [
        ...later.map((note) => ({
          ...note,
          message: `no reviewer can approve this as things stand, since ${note.message}`,
        })),
        ...plan.warnings,
      ],
      reviews: mayWait ? reviewsOf(directory, input, asSent, isReviewable) : [],
    };
  }),
);

/** A request that waits, as an approval would find it now. */
export function assessWaiting(directory: Directory, request: ChangeRequest): Promise<Assessment> {
  return unlessRefused(async () => {
    const { context, store } = directory;
    const requester = await Directory.read({ context, caller: await requesterOf(request, store) }, store);
    const { asSent, asApproved, ...plan } = await rehearse(directory, requester, request);
    return {
      ...plan,
      refusals: asApproved.findings.map(noteOn),
      reviews: reviewsOf(directory, request, asSent, needsConsent),
    };
  });
}

/** Judges by the requester's rights, and shows what the viewer may read. */
async function rehearse(viewer: Directory, requester: Directory, request: Requested) {
  const { context, caller, store } = requester;
  const asSent = await validateRequest(requester, request, UNWORDED);
  const consented = () => Directory.read({ context: withoutReviews(context), caller }, store);
  const asApproved = asSent.findings.some(needsConsent)
    ? await validateRequest(await consented(), request, UNWORDED)
    : asSent;
  const changes = shownChanges(asApproved, viewer.caller);
  const warnings: Note[] = asApproved.remarks.map(noteOn);
  for (const [zoneId, own] of groupBy(changes, ({ zoneId }) => zoneId)) {
    const known = viewer.zone(zoneId);
    // The linter tells which names a zone has.
    if (viewer.authority.sees(known.zone)) warnings.push(...(await warningsOn(viewer, known, own)));
    const stored = await store.sets(zoneId, [...new Set(own.map(({ name }) => name))]);
    warnings.push(...own.flatMap((set) => ownerNotice(stored.get(set)?.owner, describeSet(set)) ?? []));
  }
  if (!viewer.caller.role)
    asApproved.changes.forEach(({ recordSetId = "", input }, index) => {
      const message = `you may change ${input.inputName} ${input.type} but not read it, so the plan leaves it out`;
      if (asApproved.hidden.has(recordSetId)) warnings.push({ code: "Hidden", message, index });
    });
  return { asSent, asApproved, changes, digest: planDigest(changes), warnings };
}

function reviewsOf(
  directory: Directory,
  { scheduledTime }: Pick<RequestInput, "scheduledTime">,
  { changes, findings }: Validated,
  counts: (found: ChangeFinding) => boolean,
): Note[] {
  const scheduled = {
    code: "Scheduled",
    message: "it is scheduled, and a reviewer starts it once its time has come",
  };
  const delegation = { code: "Delegation", message: "a change to an NS record always needs a review" };
  return [
    ...(scheduledTime ? [scheduled] : []),
    ...findings.filter(counts).map(noteOn),
    ...delegationsIn(directory, changes).map((index) => ({ ...delegation, index })),
  ];
}

async function unlessRefused(assess: () => Promise<Assessment>): Promise<Assessment> {
  try {
    return await assess();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return {
      changes: [],
      digest: planDigest([]),
      refusals: explanationsOf(error),
      warnings: [],
      reviews: [],
    };
  }
}

function needsConsent({ code }: ChangeFinding): boolean {
  return code === "RecordRequiresManualReview";
}

function keyOf({ index, code }: ChangeFinding): string {
  return `${index} ${code}`;
}
