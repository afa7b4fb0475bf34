import { isContainer, type Values } from "../../resources/values";

/**
 * Settings with `role_arn` respelled as `roleArn`, at every depth. Python's types ask for the first in a dict, and
 * its runtime fails to respell it in a provider's settings and inside a union. A module's `settings` stay as given.
 */
export function withCamelCaseKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withCamelCaseKeys);
  if (!isContainer(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      respell(key, value),
      key === "settings" ? item : withCamelCaseKeys(item),
    ]),
  );
}

/** A key that is given both ways stays, and is refused as unknown. */
function respell(key: string, siblings: Values): string {
  const camel = key.replace(/(?<=[a-z])_([a-z])/g, (_, letter: string) => letter.toUpperCase());
  return camel in siblings ? key : camel;
}
