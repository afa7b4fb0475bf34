import { z } from "zod";
import type { SetRef } from "../dns/record-set";

export const reservationSchema = z.object({
  /** Who writes them, as in "may belong to ...". */
  keeper: z.string(),
  /** Any type if left out. */
  types: z.array(z.string()).optional(),
  /** The name has one of these labels. Any name but a wildcard if left out. */
  labels: z.array(z.string()).optional(),
});

/** Sets that others write into a zone by themselves. `manage: all` leaves them, unless they are its owner's. */
export type Reservation = z.infer<typeof reservationSchema>;

export function covers({ types, labels }: Reservation, { name, type }: SetRef): boolean {
  if (types && !types.includes(type)) return false;
  return labels ? name.split(".").some((label) => labels.includes(label)) : !name.startsWith("*.");
}
