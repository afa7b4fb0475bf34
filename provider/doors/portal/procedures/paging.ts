import { z } from "zod";
import type { Listing } from "../shapes";

export const PAGE_SIZE = 50;

/** Asks for one's own zones or groups, or for all. */
export const search = z.object({ text: z.string(), all: z.boolean(), from: z.string().optional() });

/** The `from` of a change log. */
export const logCursor = z
  .string()
  .regex(/^\d{1,9}$/)
  .transform(Number)
  .optional();

export function toListing<Item>({
  items,
  nextId,
}: {
  items: Item[];
  nextId?: string | number;
}): Listing<Item> {
  return { items, next: nextId?.toString() };
}
