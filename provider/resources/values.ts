export type Values = Record<string, unknown>;

/** A resource's or the provider's properties, with secrets unwrapped. */
export interface Properties {
  readonly values: Values;
  /** The properties that hold a secret at any depth. They go back to the engine wholly secret. */
  readonly secrets: ReadonlySet<string>;
}

/** Stands for a value that a preview does not know yet. The engine has one such text for each type. */
export const UNKNOWN = "04da6b54-80e4-46f7-96ec-b56ff0331ba9";

const UNKNOWNS = new Set<unknown>([
  UNKNOWN,
  "1c4a061d-8072-4f0a-a4cb-0ff528b18fe7",
  "3eeb2bf0-c639-47a8-9e75-3b44932eb421",
  "6a19a0b0-7e62-4c92-b797-7f8e31da9cc2",
  "030794c1-ac77-496b-92df-f27374a8bd58",
  "e48ece36-62e2-4504-bad9-02848725956a",
  "dd056dcd-154b-4c76-9bd3-c8f88648b5ff",
]);

export function isUnknown(value: unknown): boolean {
  return UNKNOWNS.has(value);
}

export function holdsUnknown(value: unknown): boolean {
  return isContainer(value) ? Object.values(value).some(holdsUnknown) : isUnknown(value);
}

export function unknownKeys(values: Values): string[] {
  return Object.keys(values).filter((key) => holdsUnknown(values[key]));
}

/** Whether the value is an object or a list. */
export function isContainer(value: unknown): value is Values {
  return typeof value === "object" && value !== null;
}

export function pick(values: Values, keys: readonly string[]): Values {
  return Object.fromEntries(keys.map((key) => [key, values[key]]));
}

export function withSecrets({ values, secrets }: Properties, more: Iterable<string>): Properties {
  return { values, secrets: new Set([...secrets, ...more]) };
}
