import type { HostSets, HttpApi, Name, RecordSet, SetChange, SetProblem, WriteLimit } from "../kit";
import { refuse, RequestFailure, z } from "../kit";
import { toRrset } from "./rrset";

const quota = (usual: number) => z.number().positive().catch(usual);
const quotaSchema = z.object({
  rrsetAdditionsPerChange: quota(1000),
  rrsetDeletionsPerChange: quota(1000),
  totalRrdataSizePerChange: quota(100_000),
  resourceRecordsPerRrset: quota(100),
  nameserversPerDelegation: quota(8),
  rrsetsPerManagedZone: quota(10_000),
});
type Quota = z.infer<typeof quotaSchema>;

/** A deletion is in the spelling of the server, which may be longer than ours. */
const SPELLING_MARGIN = 1.1;
const OR_RAISE = "or ask Google to raise the project's quota";

/** A project's quotas. Google's usual ones stand in for those that the credentials may not read. */
export class Quotas {
  #quota = quotaSchema.parse({});
  #loading?: Promise<void>;

  readonly limits = [
    this.#limit("rrsetAdditionsPerChange", ({ after }) => (after ? 1 : 0)),
    this.#limit("rrsetDeletionsPerChange", ({ before }) => (before ? 1 : 0)),
    this.#limit(
      "totalRrdataSizePerChange",
      ({ before, after }) => Math.ceil(bytesOf(before) * SPELLING_MARGIN) + bytesOf(after),
    ),
  ];

  constructor(private readonly api: HttpApi) {}

  load(): Promise<void> {
    const answer = z.object({ quota: quotaSchema });
    return (this.#loading ??= this.api.send({ action: "read the project's quotas", path: "", answer }).then(
      (project) => void (this.#quota = project.quota),
      (error: unknown) => {
        if (error instanceof RequestFailure && error.answer.status === 403) return;
        this.#loading = undefined;
        throw error;
      },
    ));
  }

  refusals(zone: Name, changes: readonly SetChange[], live: HostSets): SetProblem[] {
    const problems = changes.flatMap(({ after }) => (after && this.#refusal(zone, after)) ?? []);
    const growth = changes.reduce((sum, { before, after }) => sum + (after ? 1 : 0) - (before ? 1 : 0), 0);
    const size = growth > 0 ? [...live].length + (live.unmanaged?.length ?? 0) + growth : 0;
    const { rrsetsPerManagedZone: most } = this.#quota;
    if (size <= most) return problems;
    const message = `${zone} would have ${size} sets, and Cloud DNS takes ${most}`;
    return [...problems, { code: "QuotaExceeded", message, fix: `delegate a part of it, ${OR_RAISE}` }];
  }

  #refusal(zone: Name, set: RecordSet): SetProblem | undefined {
    const isDelegation = set.type === "NS" && set.name !== zone;
    if (isDelegation && set.name.startsWith("*."))
      return refuse(set, "is a wildcard delegation, which Cloud DNS does not take", "delegate each name");
    const most = this.#quota[isDelegation ? "nameserversPerDelegation" : "resourceRecordsPerRrset"];
    if (set.rdata.length <= most) return undefined;
    const cause = `has ${set.rdata.length} values, and Cloud DNS takes ${most}`;
    return refuse(set, cause, `give it fewer, ${OR_RAISE}`, "QuotaExceeded");
  }

  /** A zone is opened before the quotas are read. */
  #limit(key: keyof Quota, weigh: WriteLimit["weigh"]): WriteLimit {
    const current = () => this.#quota[key];
    return {
      weigh,
      get capacity() {
        return current();
      },
    };
  }
}

function bytesOf(set: RecordSet | null): number {
  return set ? toRrset(set).rrdatas.reduce((sum, value) => sum + value.length, 0) : 0;
}
