export const FORMATS = ["text", "json"] as const;
export type Format = (typeof FORMATS)[number];

export const EXIT = { fine: 0, error: 1, differences: 2 } as const;
export type ExitStatus = (typeof EXIT)[keyof typeof EXIT];

export interface ManifestOptions {
  readonly file: string;
  readonly format: Format;
}

export interface RunOptions extends ManifestOptions {
  readonly store?: string;
  readonly zone?: readonly string[];
  readonly previous?: string;
  readonly overwrite?: boolean;
  readonly comment?: string;
}
