/** What messages say of the programs whose resources are owners. */
export interface EngineWords {
  /** What the ID of each of its owners starts with. */
  readonly prefix: string;
  /** What it calls the resources of one state. */
  readonly unit: string;
  /** How to see what was changed outside. */
  readonly refresh: string;
  /** How to tell a store what the state holds. */
  readonly recall: string;
  /** The run that undoes an outside change. */
  readonly nextRun: string;
  /** Names the state of one of its owners. */
  describe(ownerId: string): string;
}

export const PULUMI: EngineWords = {
  prefix: "urn:",
  unit: "stack",
  refresh: "run pulumi refresh to see the change, then try again",
  recall: "pulumi up --refresh",
  nextRun: "its next update with a refresh",
  describe: (id) => id.replace(/^urn:pulumi:(.*?)::(.*?)::.*/s, "the stack $1 of $2"),
};

export const TERRAFORM: EngineWords = {
  prefix: "terraform:",
  unit: "configuration",
  refresh: "run terraform plan again to see the change",
  recall: "terraform apply -refresh-only",
  nextRun: "its next apply",
  describe: (id) => id.replace(/^terraform:(.*?):(.*)#\w+$/s, "the Terraform workspace $1 of $2"),
};

/** Nothing for a manifest. */
export function engineOf(ownerId: string | undefined): EngineWords | undefined {
  return [PULUMI, TERRAFORM].find(({ prefix }) => ownerId?.startsWith(prefix));
}

/** For a message to the owner or the tenant that is acting. */
export function wordsFor(id: string | undefined): EngineWords {
  return engineOf(id) ?? PULUMI;
}
