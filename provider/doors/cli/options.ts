export const FORMATS = ["text", "json", "markdown", "html"] as const;
export const PLAIN_FORMATS = ["text", "json"] as const;
export const PROGRAM_FORMATS = ["terraform", "pulumi"] as const;
export type Format = (typeof FORMATS)[number];

export const SHELLS = ["bash", "zsh", "fish"] as const;
export type Shell = (typeof SHELLS)[number];

export const EXIT = { fine: 0, error: 1, differences: 2 } as const;
export type ExitStatus = (typeof EXIT)[keyof typeof EXIT];

export interface ProjectOptions {
  readonly file: string;
  readonly format: Format;
  readonly store?: string;
  readonly endpoint?: string;
  readonly as?: string;
  readonly policyFrom?: string;
}

export interface RunOptions extends ProjectOptions {
  readonly zone?: readonly string[];
  readonly previous?: string;
  readonly overwrite?: boolean;
  readonly allowMassDelete?: boolean;
  readonly comment?: string;
}
