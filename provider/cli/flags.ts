import { InvalidArgumentError, Option } from "commander";

/** A value that is empty (an unset variable) or given twice would silently mean something else. */
export function single(flags: string, description: string): Option {
  let given = false;
  return new Option(flags, description).argParser((value) => {
    if (value === "") throw new InvalidArgumentError(`Give a ${/<(.*)>/.exec(flags)?.[1]}.`);
    if (given) throw new InvalidArgumentError("Give this option once.");
    given = true;
    return value;
  });
}

export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(value: string): number {
  if (/^[1-9]\d{0,8}$/.test(value)) return Number(value);
  throw new InvalidArgumentError("Give a whole number above 0.");
}
