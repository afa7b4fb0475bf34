import { z } from "zod";
import { parseType } from "../../../dns/record-type";
import { CODECS } from "../../../dns/types/registry";
import { describeValues } from "../../../model/set-options";
import { procedure } from "../procedure";
import { PAGE_SIZE, toListing } from "./paging";

const text = z.string().trim().max(1024, "the search is too long; use a part of it");

export const SEARCH_PROCEDURES = {
  /** Empty text stands for no filter. */
  search: procedure(
    z.object({
      text,
      field: z.string().optional(),
      type: z.string().optional(),
      ownerGroupId: z.string().optional(),
      from: z.string().optional(),
    }),
    async ({ act }, { text, field, type, ownerGroupId, from }) => {
      const { items, nextId } = await act.search({
        text,
        field: field === "name" || field === "data" ? field : undefined,
        types: type ? [parseType(type)] : undefined,
        ownerGroupId: ownerGroupId || undefined,
        startFrom: from,
        maxItems: PAGE_SIZE,
      });
      const hits = items.map((hit) => {
        const { id, name, type, zone, owner, accessLevel } = hit;
        return { id, name, type, values: describeValues(hit), zone, owner, accessLevel };
      });
      return toListing({ items: hits, nextId });
    },
  ),
  searchTypes: procedure(z.object({}), () => [...CODECS.keys()]),
  /** Null unless the text is a full name or an address that a zone holds. */
  nameOwners: procedure(
    z.object({ text }),
    async ({ act }, { text }) => (await act.findOwners(text)) ?? null,
  ),
};
