import type { NewFile } from "../../../base/create-files";
import type { Values } from "../../../resources/values";

/** What an import declares, in no language yet. Keys are spelled as in resources/shapes.ts. */
export interface Program {
  readonly settings: Values;
  readonly zones: readonly ProgramZone[];
}

export interface ProgramZone {
  /** Like a resource's name: an identifier that no other zone has. */
  readonly name: string;
  readonly resources: readonly ProgramResource[];
}

export interface ProgramResource {
  /** A shape's name. */
  readonly kind: string;
  readonly name: string;
  readonly inputs: Values;
  /** Absent if there is nothing to adopt. */
  readonly importId?: string;
  /** Each is one line. */
  readonly comments: readonly string[];
}

export interface Language {
  text(program: Program): string;
  /** With paths from the project's folder. The project's own will do in place of one that is `optional`. */
  files(program: Program): (NewFile & { readonly optional?: boolean })[];
  readonly nextStep: string;
}
