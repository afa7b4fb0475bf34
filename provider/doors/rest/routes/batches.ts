import {
  APPROVAL_STATUSES,
  REQUEST_SUMMARIES,
  type RequestedChange,
  type RequestSummary,
  existingRequest,
  type ChangeRequest,
  noAccessTo,
} from "../../../server/change-requests/change-request";
import { createRequest } from "../../../server/change-requests/create";
import { approveRequest, cancelRequest, rejectRequest } from "../../../server/change-requests/review";
import type { Directory } from "../../../server/directory";
import { Refusal } from "../../../server/refusal";
import { logPage, type Query } from "../query";
import { moment, reading, type Route } from "../route";
import { readBatch, readReviewComment, readTime } from "./batch-body";

const PATH = "/zones/batchrecordchanges";

export const BATCH_ROUTES: readonly Route[] = [
  {
    method: "POST",
    path: PATH,
    status: 202,
    handle: async (request) =>
      batchJson(
        await createRequest(
          request,
          readBatch(request.body()),
          request.query.flag("allowManualReview", true),
        ),
      ),
  },
  {
    method: "GET",
    path: PATH,
    handle: reading(async ({ query, caller }, directory, reader) => {
      const [startFrom, maxItems, ignoreAccess] = [
        query.integer("startFrom"),
        query.maxItems(),
        query.flag("ignoreAccess"),
      ];
      const skipped = startFrom ?? 0;
      if (skipped < 0) throw new Refusal("invalid", "The query parameter 'startFrom' must not be negative");
      const { filters, keep } = readFilters(query);
      // Clients count on this cursor being an offset.
      const page = {
        parent: ignoreAccess && caller.role ? undefined : caller.id,
        maxItems: skipped + maxItems,
      };
      const { items, nextId } = await logPage(reader, REQUEST_SUMMARIES, page, keep);
      const batchChanges = items.slice(skipped).map(({ reviewerUserName, ...summary }) => ({
        ...summaryJson(summary, directory),
        reviewerName: reviewerUserName,
      }));
      return {
        batchChanges,
        startFrom,
        nextId: nextId === undefined ? undefined : page.maxItems,
        maxItems,
        ignoreAccess,
        ...filters,
      };
    }),
  },
  {
    method: "GET",
    path: `${PATH}/:batch`,
    handle: reading(async ({ param, caller }, directory, reader) => {
      const batch = await existingRequest(reader, param("batch"));
      if (!caller.role && caller.id !== batch.userId) throw noAccessTo(batch);
      return batchJson(batch, directory);
    }),
  },
  {
    method: "POST",
    path: `${PATH}/:batch/approve`,
    status: 202,
    handle: async (request) =>
      batchJson(await approveRequest(request, request.param("batch"), readReviewComment(request.body()))),
  },
  {
    method: "POST",
    path: `${PATH}/:batch/reject`,
    handle: async (request) =>
      batchJson(await rejectRequest(request, request.param("batch"), readReviewComment(request.body()))),
  },
  {
    method: "POST",
    path: `${PATH}/:batch/cancel`,
    handle: async (request) => batchJson(await cancelRequest(request, request.param("batch"))),
  },
];

function readFilters(query: Query) {
  const given = (name: string) => query.text(name) || undefined;
  const [userName, status] = [given("userName"), given("approvalStatus")];
  const approvalStatus = APPROVAL_STATUSES.find((known) => known.toLowerCase() === status?.toLowerCase());
  if (status && !approvalStatus)
    throw new Refusal(
      "invalid",
      `The query parameter 'approvalStatus' must be one of ${APPROVAL_STATUSES.join(", ")}`,
    );
  const [from, to] = ["dateTimeRangeStart", "dateTimeRangeEnd"].map((name) => {
    const text = given(name);
    const time = text && readTime(text);
    if (text && !time)
      throw new Refusal(
        "invalid",
        `The query parameter '${name}' must be a time such as 2030-01-31T12:00:00Z`,
      );
    return time && moment(time);
  });
  return {
    filters: {
      approvalStatus,
      userName,
      dateTimeStartRange: given("dateTimeRangeStart"),
      dateTimeEndRange: given("dateTimeRangeEnd"),
    },
    keep: (batch: RequestSummary) =>
      (!approvalStatus || batch.approvalStatus === approvalStatus) &&
      (!userName || batch.userName === userName) &&
      (!from || moment(batch.createdTimestamp) >= from) &&
      (!to || moment(batch.createdTimestamp) <= to),
  };
}

function summaryJson(batch: RequestSummary, directory?: Directory): object {
  const times = (["createdTimestamp", "scheduledTime", "reviewTimestamp", "cancelledTimestamp"] as const).map(
    (key) => [key, batch[key] && moment(batch[key])] as const,
  );
  return {
    ...batch,
    ...Object.fromEntries(times),
    ownerGroupName: directory?.groupById(batch.ownerGroupId)?.group.name,
  };
}

function batchJson({ changes, ...summary }: ChangeRequest, directory?: Directory): object {
  return { ...summaryJson(summary, directory), changes: changes.map(changeJson) };
}

function changeJson({
  input,
  zoneId = "",
  zoneName = "",
  recordName = "",
  ...change
}: RequestedChange): object {
  return { ...input, parsed: undefined, ...change, zoneId, zoneName, recordName };
}
