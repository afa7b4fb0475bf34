import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { z } from "zod";
import type { StoredState } from "../../resources/engine";
import { revealSecrets } from "./protocol/marshal";
import { tokenOf } from "./tokens";
import { parseUrn, tenantOf } from "./urn";

const PATIENCE_MS = 60_000;
/** The oldest engine that is known to call Cancel, and wait for it, when a run ends. */
const WAITS_AT_END = "3.246";

const exportSchema = z.object({
  deployment: z.object({
    manifest: z.object({ version: z.string() }),
    resources: z.array(
      z.object({
        urn: z.string(),
        id: z.string().optional(),
        type: z.string(),
        provider: z.string().default(""),
        outputs: z.record(z.string(), z.unknown()).default({}),
        external: z.boolean().default(false),
        delete: z.boolean().default(false),
        protect: z.boolean().default(false),
        retainOnDelete: z.boolean().default(false),
        ignoreChanges: z.array(z.string()).default([]),
      }),
    ),
  }),
});

/**
 * The stack's state, from `pulumi stack export`, since the protocol has no call for it. A URN does not name the
 * organization, so an export counts only if it holds this very provider.
 */
export async function exportState(
  provider: { urn: string; id: string },
  folder: string,
): Promise<StoredState | undefined> {
  for (const choice of [["--stack", parseUrn(provider.urn).stackName], []]) {
    const read = async (...flags: string[]) => {
      const { manifest, resources = [] } = (await exported([...choice, ...flags], folder)) ?? {};
      const isThisStack = resources.some(({ urn, id }) => urn === provider.urn && id === provider.id);
      const ours = resources.filter(({ type, external }) => type.startsWith(tokenOf("")) && !external);
      return isThisStack && manifest ? { version: manifest.version, ours } : undefined;
    };
    const sealed = await read();
    // Secrets are opened only where records hold some. A zone's keys are never needed.
    const needsSecrets = sealed?.ours.some(({ outputs }) => !revealSecrets(withoutKeys(outputs)));
    const state = needsSecrets ? await read("--show-secrets") : sealed;
    if (!state) continue;
    return {
      waitsAtEnd: isAtLeast(state.version, WAITS_AT_END),
      resources: state.ours.map((entry) => ({
        kind: entry.type.slice(tokenOf("").length),
        handle: entry.urn,
        outputs: revealSecrets(withoutKeys(entry.outputs)) ?? {},
        // A reference is a provider's URN and its id.
        isOurs: tenantOf(entry.provider.replace(/::[^:]*$/, "")) === tenantOf(provider.urn),
        isPinned: entry.protect || entry.retainOnDelete,
        isReplaced: entry.delete,
        ignored: entry.ignoreChanges,
      })),
    };
  }
  return undefined;
}

/** Nothing on any failure: the run then does without, and deletes less. */
async function exported(flags: readonly string[], cwd: string) {
  const env = { ...process.env, PULUMI_SKIP_UPDATE_CHECK: "true" };
  const options = { cwd, env, maxBuffer: Infinity, timeout: PATIENCE_MS };
  try {
    const { stdout } = await promisify(execFile)(
      "pulumi",
      ["stack", "export", "--non-interactive", ...flags],
      options,
    );
    return exportSchema.parse(JSON.parse(stdout)).deployment;
  } catch {
    return undefined;
  }
}

function withoutKeys(outputs: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(outputs).filter(([key]) => !/connection$/i.test(key)));
}

function isAtLeast(version: string, least: string): boolean {
  const [[major = 0, minor = 0] = [], [leastMajor = 0, leastMinor = 0] = []] = [version, least].map((text) =>
    text.match(/\d+/g)?.map(Number),
  );
  return major > leastMajor || (major === leastMajor && minor >= leastMinor);
}
