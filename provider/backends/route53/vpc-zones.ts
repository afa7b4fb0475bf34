import type { VPCRegion } from "@aws-sdk/client-route-53";
import { allPages } from "../kit";
import type { Api } from "./api";
import { RequestError } from "./failures";

const CHECKS_BEFORE_LISTING = 3;

/** Tells which private zones serve a VPC. After a few, one listing answers for the rest. */
export class VpcZones {
  #checks = 0;
  #listed?: Promise<Set<string | undefined>>;

  constructor(
    private readonly api: Api,
    private readonly vpc: { readonly id: string; readonly region: string },
  ) {}

  /** The listing answers for a zone only once, and never against it, since it may be old. */
  async has(Id: string): Promise<boolean> {
    if (++this.#checks > CHECKS_BEFORE_LISTING && (await (this.#listed ??= this.#list())).delete(Id))
      return true;
    const { VPCs = [] } = await this.api.ask(`describe the hosted zone ${Id}`, (client) =>
      client.getHostedZone({ Id }),
    );
    return VPCs.some(({ VPCId }) => VPCId === this.vpc.id);
  }

  async #list(): Promise<Set<string | undefined>> {
    const request = { VPCId: this.vpc.id, VPCRegion: this.vpc.region as VPCRegion };
    try {
      const zones = await allPages(async (NextToken: string | undefined) => {
        const page = await this.api.ask(`list the zones of ${this.vpc.id}`, (client) =>
          client.listHostedZonesByVPC({ ...request, NextToken }),
        );
        return { items: page.HostedZoneSummaries ?? [], next: page.NextToken || undefined };
      });
      return new Set(zones.map(({ HostedZoneId }) => HostedZoneId));
    } catch (error) {
      // It only saves requests, and takes rights that an IAM policy need not give.
      if (error instanceof RequestError) return new Set();
      throw error;
    }
  }
}
