import { randomUUID } from "node:crypto";
import type { Service } from "../../../core/service";
import type { WatchState } from "../../../model/watch";

export type Zones = NonNullable<WatchState["zones"]>;

/**
 * Does the run that was due at `due`, unless another instance has done it or is at work. A claim is renewed while its
 * holder lives, and ends `leaseMs` after it dies. Gives what is known of the zones either way.
 */
export async function withClaim(
  service: Service,
  { owner, due, leaseMs }: { owner: string; due: number; leaseMs: number },
  work: (zones: Zones) => Promise<Zones>,
): Promise<{ ran: boolean; zones: Zones }> {
  const holder = randomUUID();
  const claimed = (state: WatchState) => ({ ...state, claim: { holder, expires: Date.now() + leaseMs } });
  const ifOurs = (change: (state: WatchState) => WatchState) =>
    service.updateWatch(owner, (state) => (state.claim?.holder === holder ? change(state) : undefined));

  let zones: Zones = {};
  const ours = await service.updateWatch(owner, (state) => {
    zones = state.zones ?? {};
    return (state.finished ?? 0) >= due || (state.claim?.expires ?? 0) > Date.now()
      ? undefined
      : claimed(state);
  });
  if (!ours) return { ran: false, zones };

  const renewal = setInterval(() => void ifOurs(claimed).catch(() => undefined), leaseMs / 4);
  try {
    zones = await work(zones);
    return { ran: true, zones };
  } finally {
    clearInterval(renewal);
    await ifOurs(() => ({ finished: due, zones }));
  }
}
