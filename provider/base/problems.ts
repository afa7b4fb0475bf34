/** Where a user wrote something: a spot in a file, or a Pulumi property such as `values[1]`. */
export type Place =
  { readonly file: string; readonly line?: number; readonly column?: number } | { readonly property: string };

/** Something that the user can act on. */
export interface Problem {
  /** Stable and in PascalCase, so that programs can rely on it. */
  readonly code: string;
  /** The cause, as a phrase without a final full stop. */
  readonly message: string;
  /** What to do about it, as an instruction without a final full stop. */
  readonly fix?: string;
  readonly place?: Place;
}

export function describePlace(place: Place): string {
  if ("property" in place) return place.property;
  return [place.file, place.line, place.column].filter((part) => part !== undefined).join(":");
}

export function describeProblem({ place, message, fix }: Problem): string {
  return `${place ? `${describePlace(place)}: ` : ""}${message}${fix ? `; ${fix}` : ""}`;
}

/** A failure that is shown as its problems, without a stack trace. Any other error is a bug. */
export class UserError extends Error {
  readonly problems: readonly Problem[];

  constructor(problems: Problem | readonly Problem[]) {
    const list = [problems].flat();
    super(list.slice(0, 20).map(describeProblem).join("\n"));
    this.problems = list;
  }

  has(code: string): boolean {
    return this.problems.some((problem) => problem.code === code);
  }
}

/** The problems of a `UserError`, with `place` filled in where they have none. Bugs are thrown on. */
export function problemsOf(error: unknown, place?: Place): Problem[] {
  if (!(error instanceof UserError)) throw error;
  return error.problems.map((problem) => (problem.place || !place ? problem : { ...problem, place }));
}

/** Gives the problems that `read` throws their property. */
export function atProperty<Value>(property: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw new UserError(problemsOf(error, { property }));
  }
}

/** What `read` gives, or nothing if it throws a `UserError`. */
export function unlessInvalid<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

export function throwIfAny(problems: readonly Problem[]): void {
  if (problems.length > 0) throw new UserError(problems);
}

/** The only result of a call that serves several, thrown if it is an error. */
export function sole<Result>([result]: readonly Result[]): Exclude<Result, Error> {
  if (result instanceof Error) throw result;
  return result as Exclude<Result, Error>;
}

export function messageOf(error: unknown): string {
  return typeof error === "object" && error !== null && "message" in error
    ? String(error.message)
    : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function systemCodeOf(error: unknown): string | undefined {
  return typeof error === "object" && error !== null && "code" in error ? String(error.code) : undefined;
}
