import { z } from "zod";
import { type Problem, UserError } from "../../../base/problems";
import { EDIT_TTL } from "../../../planner/edits";
import type { Assessment, Note, RequestInput, RequestSummary } from "../../../server/server";
import { wordFinding } from "../../rest/batch-errors";
import { MAX_COMMENT } from "../../rest/routes/batch-body";
import { procedure } from "../procedure";
import { csvOfRows, MAX_CSV_BYTES, rowsFromCsv } from "../requests/csv";
import { readRow, ROW_TYPES, rowOf, rowSchema } from "../requests/rows";
import { type Reason, reasonOf, showSetChange } from "../shapes";

const PAGE_SIZE = 50;
const MOST_FILE_FAULTS = 20;

const id = z.string();
const time = z.iso.datetime().transform((text) => new Date(text).toISOString());
const comment = z
  .string()
  .trim()
  .max(MAX_COMMENT, `a comment may have at most ${MAX_COMMENT} characters`)
  .refine((text) => !text.includes("\0"), "a comment cannot hold a zero byte")
  .transform((text) => text || undefined)
  .optional();

const draft = z.object({
  rows: z.array(rowSchema),
  comments: comment,
  ownerGroupId: id.optional(),
  scheduledTime: time.optional(),
});

/** A reason that is about one row, counted from 0, or else about the whole request. */
export interface RowReason extends Reason {
  readonly row?: number;
}

// A request keeps its errors for the API's clients, so it is given their wording here too.
export const REQUEST_PROCEDURES = {
  requests: procedure(
    z.object({
      scope: z.enum(["mine", "review", "all"]),
      open: z.boolean().optional(),
      userName: z.string().optional(),
      ownerGroupId: id.optional(),
      since: time.optional(),
      before: time.optional(),
      from: z.string().regex(/^\d+$/).transform(Number).optional(),
    }),
    async ({ act }, { from, ...filter }) => {
      const { items, nextId } = await act.findRequests(filter, { startFrom: from, maxItems: PAGE_SIZE });
      return { items: items.map(showSummary), next: nextId?.toString() };
    },
  ),

  request: procedure(z.object({ id }), async ({ act }, { id }) => {
    const { changes, assessment, logged, denials, ...summary } = await act.inspectRequest(id);
    const denied = (problem: Problem | undefined) => problem && reasonOf(problem);
    return {
      ...showSummary(summary),
      rows: changes.map(({ input, status, systemMessage }) => ({
        ...rowOf(input),
        status,
        info: systemMessage,
      })),
      plan: assessment && showAssessment(assessment, (index) => index),
      changes: logged.shown.map(showSetChange),
      hiddenChanges: logged.missing,
      denied: {
        approve: denied(denials.approve),
        reject: denied(denials.reject),
        cancel: denied(denials.cancel),
        rollback: denied(denials.rollback),
      },
    };
  }),

  requestLimits: procedure(z.object({}), ({ server }) => ({
    types: ROW_TYPES,
    defaultTtl: EDIT_TTL,
    maxFileBytes: MAX_CSV_BYTES,
    canSchedule: !!server.policy.scheduledChanges && !!server.policy.manualReview,
  })),

  previewRequest: procedure(draft, async ({ act }, input) => {
    const { request, rowAt, faults } = readDraft(input);
    const plan = showAssessment(await act.previewRequest(request), rowAt);
    // What the rules say of a row that could not be read means nothing.
    const unread = new Set<number | undefined>(faults.map(({ row }) => row));
    const read = (reasons: RowReason[]) => reasons.filter(({ row }) => !unread.has(row));
    const refusals: RowReason[] = [...faults, ...read(plan.refusals)];
    return { ...plan, refusals, warnings: read(plan.warnings), reviews: read(plan.reviews) };
  }),

  sendRequest: procedure(draft.extend({ digest: z.string() }), async ({ act }, { digest, ...input }) =>
    showSummary(await act.createRequest(readDraft(input).request, true, wordFinding, digest)),
  ),

  approveRequest: procedure(z.object({ id, comment, digest: z.string() }), async ({ act }, input) => {
    await act.approveRequest(input.id, wordFinding, input.comment, input.digest);
  }),

  rejectRequest: procedure(z.object({ id, comment }), async ({ act }, input) => {
    await act.rejectRequest(input.id, input.comment);
  }),

  cancelRequest: procedure(z.object({ id }), async ({ act }, input) => {
    await act.cancelRequest(input.id);
  }),

  draftRequestRollback: procedure(z.object({ id }), async ({ act }, input) => {
    const { changes, ownerGroupId } = await act.draftRollback(input.id);
    return { changes: changes.map(rowOf), ownerGroupId };
  }),

  importRows: procedure(
    z.object({ name: z.string(), base64: z.base64() }),
    ({ server }, { name, base64 }) => {
      try {
        const { rows, warnings } = rowsFromCsv(
          Buffer.from(base64, "base64"),
          name,
          server.policy.maxBatchSize ?? Infinity,
        );
        return { rows, warnings: byLine(warnings).map(reasonOf) };
      } catch (error) {
        throw error instanceof UserError ? new UserError(byLine(error.problems)) : error;
      }
    },
  ),

  exportRows: procedure(
    z.object({
      rows: z.array(rowSchema.extend({ status: z.string().optional(), info: z.string().optional() })),
    }),
    (_, { rows }) => csvOfRows(rows),
  ),
};

function readDraft({ rows, ...rest }: z.output<typeof draft>) {
  const read = rows.map(readRow);
  const changes = read.flatMap(({ changes, faults }, row) => {
    const syntaxErrors = faults.map(({ code, message }) => ({ errorType: code, message }));
    return changes.map((input) => ({ input, syntaxErrors, row }));
  });
  return {
    request: { ...rest, changes } satisfies RequestInput,
    rowAt: (index: number) => changes[index]?.row,
    faults: read.flatMap(({ faults }, row) => faults.map((fault) => ({ ...reasonOf(fault), row }))),
  };
}

function showAssessment(
  { changes, digest, refusals, warnings, reviews }: Assessment,
  rowAt: (index: number) => number | undefined,
) {
  const show = (notes: readonly Note[]) =>
    notes.map((note): RowReason => ({
      ...reasonOf(note),
      row: note.index === undefined ? undefined : rowAt(note.index),
    }));
  return {
    changes: changes.map(showSetChange),
    digest,
    refusals: show(refusals),
    warnings: show(warnings),
    reviews: show(reviews),
  };
}

function showSummary(request: RequestSummary & { ownerGroupName?: string }) {
  const { id, userName, comments, ownerGroupId, ownerGroupName, totalChanges, status, scheduledTime } =
    request;
  const { reviewerUserName, reviewComment, reviewTimestamp, createdTimestamp, cancelledTimestamp } = request;
  return {
    ...{ id, userName, comments, ownerGroupId, ownerGroupName, totalChanges, status, scheduledTime },
    ...{ reviewerUserName, reviewComment, reviewTimestamp, createdTimestamp, cancelledTimestamp },
  };
}

/** The first problems of a file, each led by its line. */
function byLine(problems: readonly Problem[]): Problem[] {
  const shown = problems.slice(0, MOST_FILE_FAULTS).map(({ place, ...problem }) => {
    const line = place && "file" in place && place.line;
    return line ? { ...problem, message: `Line ${line}: ${problem.message}` } : problem;
  });
  const more = problems.length - shown.length;
  return more > 0 ? [...shown, { code: "More", message: `There are ${more} more` }] : shown;
}
