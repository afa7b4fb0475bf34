import { createHash, randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { loadBackend } from "../../backends/registry";
import { type Problem, problemsOf } from "../../base/problems";
import { TERRAFORM } from "../../model/engines";
import { configuredBackend } from "../../resources/configured-backend";
import type { Engine, Handle } from "../../resources/engine";
import type { ProviderConfig } from "../../resources/shapes";
import { UNKNOWN_STATE_FIX } from "./attributes";
import type { Surroundings } from "./calls";
import { typeNameOf } from "./schema-names";

/**
 * Terraform tells neither a resource's address nor its state's name. So a resource's handle is its owner ID, and the
 * owners of one workspace in one folder count as siblings.
 */
export class TerraformEngine implements Engine {
  readonly projectDirectory: string;
  readonly cancelled: AbortSignal;
  readonly tenant: string;
  readonly fixes = {
    timedOut: "run again",
    unknownState: UNKNOWN_STATE_FIX,
    otherServer: "run terraform plan again",
    alreadyExists: (_: Handle, id: string) =>
      `if the resource was only renamed, add a moved block; else set overwrite, or import it with the ID "${id}"`,
  };
  readonly #kinds = new Map<Handle, string>();
  readonly #warnings = new Map<Handle | undefined, Problem[]>();

  private constructor(
    { directory, cancelled }: Surroundings,
    private readonly name: string,
    /** Tells apart the aliases of the provider, which may each have a backend of one name. */
    readonly servers: string,
    readonly notesFile: string,
  ) {
    this.projectDirectory = directory;
    this.cancelled = cancelled;
    this.tenant = `${name} ${servers}`;
  }

  static async open(config: ProviderConfig, surroundings: Surroundings): Promise<TerraformEngine> {
    const { directory } = surroundings;
    const data = resolve(directory, process.env.TF_DATA_DIR || ".terraform");
    const selected = await readFile(join(data, "environment"), "utf8").catch(() => "");
    const workspace = process.env.TF_WORKSPACE || selected.trim() || "default";
    const servers = digest([await addressesOf(config, directory), config.endpoint]);
    const notes = `${digest([workspace, servers, config.defaultBackend, config.actAs])}.json`;
    const name = `${TERRAFORM.prefix}${workspace}:${directory}`;
    return new TerraformEngine(surroundings, name, servers, join(data, "dnsform", notes));
  }

  newHandle(): Handle {
    return `${this.name}#${randomBytes(6).toString("hex")}`;
  }

  introduce(handle: Handle, kind: string): void {
    this.#kinds.set(handle, kind);
  }

  /** The resource's warnings so far, and any about the provider. */
  takeWarnings(handle: Handle | undefined): Problem[] {
    return [undefined, handle].flatMap((key) => {
      const warnings = this.#warnings.get(key) ?? [];
      this.#warnings.delete(key);
      return warnings;
    });
  }

  readState(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  newOwnerId(handle: Handle): string {
    return handle;
  }

  isSibling(_: Handle, ownerId: string): boolean {
    return ownerId.startsWith(`${this.name}#`);
  }

  nameOf(handle: Handle): string {
    return typeNameOf(this.#kinds.get(handle) ?? "");
  }

  warn(handle: Handle | undefined, problem: Problem): Promise<void> {
    const warnings = this.#warnings.get(handle) ?? [];
    warnings.push(problem);
    this.#warnings.set(handle, warnings);
    return Promise.resolve();
  }
}

/** A backend that cannot be loaded says so when a zone needs it. */
function addressesOf({ backends = {} }: ProviderConfig, directory: string): Promise<unknown[]> {
  return Promise.all(
    Object.entries(backends).map(([name, config]) =>
      loadBackend(configuredBackend(name, config, directory))
        .then((backend) => [name, backend.locate().address])
        .catch((error: unknown) => void problemsOf(error)),
    ),
  );
}

function digest(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 12);
}
