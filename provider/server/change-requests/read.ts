import { reading } from "../directory";
import { logPage } from "../pages";
import { existingRequest, noAccessTo, REQUEST_SUMMARIES } from "./documents";
import type { RequestSummary } from "./types";

export const getRequest = reading(async (directory, id: string) => {
  const { store, caller } = directory;
  const request = await existingRequest(store, id);
  if (!caller.role && caller.id !== request.userId) throw noAccessTo(request);
  return { ...request, ownerGroupName: directory.groupName(request.ownerGroupId) };
});

/** The caller's newest requests or, for staff with `all`, everybody's. */
export const listRequests = reading(
  async (directory, all: boolean, maxItems: number, keep: (request: RequestSummary) => boolean) => {
    const { store, caller } = directory;
    const parent = all && caller.role ? undefined : caller.id;
    const { items, nextId } = await logPage(store, REQUEST_SUMMARIES, { parent, maxItems }, keep);
    const named = items.map((item) => ({ ...item, ownerGroupName: directory.groupName(item.ownerGroupId) }));
    return { items: named, more: nextId !== undefined };
  },
);
