import type { WatchState } from "../model/watch";
import type { Session } from "./dialect";

export async function readWatch({ db }: Session, owner: string): Promise<WatchState> {
  const row = await db.selectFrom("watches").select("state").where("owner", "=", owner).executeTakeFirst();
  return JSON.parse(row?.state ?? "{}") as WatchState;
}

export async function readWatches({ db }: Session): Promise<Map<string, WatchState>> {
  const rows = await db.selectFrom("watches").selectAll().execute();
  return new Map(rows.map(({ owner, state }) => [owner, JSON.parse(state) as WatchState]));
}

export async function putWatch({ db }: Session, owner: string, watch: WatchState): Promise<void> {
  const state = JSON.stringify(watch);
  await db
    .insertInto("watches")
    .values({ owner, state })
    .onConflict((conflict) => conflict.column("owner").doUpdateSet({ state }))
    .execute();
}
