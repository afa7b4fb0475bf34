import { z } from "zod";
import type { WaitingTransfer } from "../../../server/server";
import { procedure } from "../procedure";
import { reasonOf } from "../shapes";

export const TRANSFER_PROCEDURES = {
  /** Those that the caller can answer or cancel. A step in one is a change to its set, and is sent as such. */
  transfers: procedure(z.object({}), async ({ act }) =>
    (await act.listTransfers()).map(({ id, zoneId, name, type, from, ...transfer }) => ({
      ...{ setId: id, zoneId, fqdn: name, type, from },
      ...showTransfer(transfer),
    })),
  ),
};

export function showTransfer({ to, denied: { approve, reject, cancel } }: WaitingTransfer) {
  return {
    to,
    denied: {
      approve: approve && reasonOf(approve),
      reject: reject && reasonOf(reject),
      cancel: cancel && reasonOf(cancel),
    },
  };
}
