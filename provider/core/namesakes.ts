import { engineOf, PULUMI } from "../model/engines";
import type { KnownZone, Location } from "../model/known";
import { NOBODY, type Owner } from "../model/owner";
import { TENANTS } from "./claims";
import type { Context } from "./context";

// Namesakes are zones of one name, on backends of one name, at different addresses.

const APART = " @ ";

/** The store's name for a backend whose own name another server has taken. */
export function nameApart(backend: string, { address }: Location): string {
  return `${backend}${APART}${address}`;
}

export function plainName({ zone }: KnownZone): string {
  return zone.backend.split(APART)[0] ?? "";
}

/**
 * One backend name at another address is the same zone for whoever has worked in it, and another server's for a
 * newcomer. A run that speaks for no owner, or whose rights are checked, never starts a zone apart.
 */
export async function chooseNamesake(
  namesakes: readonly KnownZone[],
  { address }: Location,
  owner: Owner | undefined,
  { tenant, actor, store }: Context,
): Promise<KnownZone | undefined> {
  const here = namesakes.find(({ location }) => location.address === address);
  const speaker =
    tenant ?? (owner && (owner.kind !== "direct" || owner.origin === "apply") ? owner.id : undefined);
  if (namesakes.length <= Number(!!here) || actor || !speaker) return here ?? namesakes[0];
  let unclaimed: KnownZone | undefined;
  for (const view of here ? [here, ...namesakes] : namesakes) {
    const stacks = (await store.documents(TENANTS, { parent: view.id })).map(({ body }) => body.tenant);
    const tenants = [...stacks, ...view.declaredBy];
    if (tenants.some((other) => other === speaker || other === owner?.id)) return view;
    // A zone of the API's, or one of stacks from before the store kept their providers.
    if (
      tenants.includes(NOBODY) ||
      (stacks.length === 0 && tenants.every((other) => engineOf(other) === PULUMI))
    )
      unclaimed ??= view;
  }
  return here ?? unclaimed;
}
